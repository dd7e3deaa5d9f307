// One of four operations.

module plain(input [1:0] op, input [15:0] a, b, c, output reg [15:0] y);
  always @*
    case (op)
      0: y = a + b;
      1: y = a - b;
      2: y = a * b;
      3: y = a * c;
    endcase
endmodule

module expert(input [1:0] op, input [15:0] a, b, c, output reg [15:0] y);
  wire [15:0] sum = a + (b ^ {16{op[0]}}) + op[0], product = a * (op[0] ? c : b);
  always @* y = op[1] ? product : sum;
endmodule

// A product of two numbers, by shifting and adding.

module plain(input [15:0] a, b, output reg [31:0] y);
  integer i;
  always @* begin
    y = 0;
    for (i = 0; i < 16; i = i + 1) if (b[i]) y = y + (a << i);
  end
endmodule

module expert(input [15:0] a, b, output reg [31:0] y);
  always @* y = a * b;
endmodule

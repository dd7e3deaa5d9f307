// The sum of eight bytes, which stops at 1,000.

module plain(input [63:0] x, output reg [9:0] y);
  integer i, sum;
  always @* begin
    sum = 0;
    for (i = 0; i < 8; i = i + 1) begin
      sum = sum + x[8*i +: 8];
      if (sum > 1000) sum = 1000;
    end
    y = sum;
  end
endmodule

module expert(input [63:0] x, output reg [9:0] y);
  reg [10:0] sum;
  integer i;
  always @* begin
    sum = 0;
    for (i = 0; i < 8; i = i + 1) sum = sum + x[8*i +: 8];
    y = sum > 1000 ? 1000 : sum;
  end
endmodule

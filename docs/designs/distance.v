// The sum of the absolute differences between two lists of eight bytes.

module plain(input [63:0] a, b, output reg [10:0] y);
  reg [7:0] p, q;
  integer i;
  always @* begin
    y = 0;
    for (i = 0; i < 8; i = i + 1) begin
      p = a[8*i +: 8]; q = b[8*i +: 8];
      if (p > q) y = y + (p - q); else y = y + (q - p);
    end
  end
endmodule

module expert(input [63:0] a, b, output reg [10:0] y);
  reg [8:0] d;
  integer i;
  always @* begin
    y = 0;
    for (i = 0; i < 8; i = i + 1) begin
      d = a[8*i +: 8] - b[8*i +: 8];
      y = y + {d[7:0] ^ {8{d[8]}}} + d[8];
    end
  end
endmodule

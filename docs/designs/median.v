// The middle one of three numbers.

module plain(input [15:0] a, b, c, output reg [15:0] y);
  always @*
    if (a > b) begin
      if (b > c) y = b; else if (a > c) y = c; else y = a;
    end else begin
      if (a > c) y = a; else if (b > c) y = c; else y = b;
    end
endmodule

module expert(input [15:0] a, b, c, output reg [15:0] y);
  wire ab = a > b, ac = a > c, bc = b > c;
  always @* y = ab != ac ? a : ab == bc ? b : c;
endmodule

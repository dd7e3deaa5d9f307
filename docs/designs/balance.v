// A balance after eight payments, each of which goes in or out.

module plain(input [19:0] start, input [127:0] amounts, input [7:0] is_out, output reg [19:0] y);
  integer i;
  always @* begin
    y = start;
    for (i = 0; i < 8; i = i + 1)
      if (is_out[i]) y = y - amounts[16*i +: 16]; else y = y + amounts[16*i +: 16];
  end
endmodule

module expert(input [19:0] start, input [127:0] amounts, input [7:0] is_out, output reg [19:0] y);
  integer i;
  always @* begin
    y = start;
    for (i = 0; i < 8; i = i + 1) y = y + (amounts[16*i +: 16] ^ {20{is_out[i]}}) + is_out[i];
  end
endmodule

// A sum of signed products, over the features that are present.

module plain(input [31:0] weights, features, input [3:0] is_present, output reg signed [17:0] y);
  integer i;
  always @* begin
    y = 0;
    for (i = 0; i < 4; i = i + 1)
      if (is_present[i]) y = y + $signed(weights[8*i +: 8]) * $signed(features[8*i +: 8]);
  end
endmodule

module expert(input [31:0] weights, features, input [3:0] is_present, output reg signed [17:0] y);
  integer i;
  always @* begin
    y = 0;
    for (i = 0; i < 4; i = i + 1)
      y = y + $signed(weights[8*i +: 8] & {8{is_present[i]}}) * $signed(features[8*i +: 8]);
  end
endmodule

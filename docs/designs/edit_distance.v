// Levenshtein's distance between two strings of six letters, from an alphabet of four.

module plain(input [11:0] a, b, output reg [2:0] y);
  reg [2:0] d [0:48];
  reg [2:0] best;
  integer i, j;
  always @* begin
    for (i = 0; i <= 6; i = i + 1) begin d[7*i] = i; d[i] = i; end
    for (i = 1; i <= 6; i = i + 1)
      for (j = 1; j <= 6; j = j + 1) begin
        best = d[7*(i-1) + j-1] + (a[2*i-2 +: 2] != b[2*j-2 +: 2]);
        if (d[7*(i-1) + j] + 1 < best) best = d[7*(i-1) + j] + 1;
        if (d[7*i + j-1] + 1 < best) best = d[7*i + j-1] + 1;
        d[7*i + j] = best;
      end
    y = d[48];
  end
endmodule

module expert(input [11:0] a, b, output reg [2:0] y);
  // Neighbours in the table differ by at most 1, so two bits say whether a step rises or falls.
  reg [5:0] rises, falls;
  reg rise, fall, same, next_rise, next_fall;
  integer i, j;
  always @* begin
    rises = 6'b111111; falls = 0; y = 6;
    for (i = 0; i < 6; i = i + 1) begin
      rise = 1; fall = 0;
      for (j = 0; j < 6; j = j + 1) begin
        same = a[2*i +: 2] == b[2*j +: 2] | fall | falls[j];
        next_fall = same & rises[j];
        next_rise = next_fall ^ rises[j] ^ falls[j] ^ !same;
        falls[j] = same & rise;
        rises[j] = falls[j] ^ rise ^ fall ^ !same;
        rise = next_rise; fall = next_fall;
      end
      y = y + rise - fall;
    end
  end
endmodule

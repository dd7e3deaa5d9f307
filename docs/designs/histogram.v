// How many of 32 samples fall into each of four bins.

module plain(input [63:0] samples, output [23:0] counts);
  reg [5:0] count [0:3];
  integer i;
  always @* begin
    for (i = 0; i < 4; i = i + 1) count[i] = 0;
    for (i = 0; i < 32; i = i + 1) count[samples[2*i +: 2]] = count[samples[2*i +: 2]] + 1;
  end
  assign counts = {count[3], count[2], count[1], count[0]};
endmodule

module expert(input [63:0] samples, output [23:0] counts);
  reg [23:0] count;
  integer i, bin;
  always @* begin
    count = 0;
    for (bin = 0; bin < 4; bin = bin + 1)
      for (i = 0; i < 32; i = i + 1)
        count[6*bin +: 6] = count[6*bin +: 6] + (samples[2*i +: 2] == bin);
  end
  assign counts = count;
endmodule

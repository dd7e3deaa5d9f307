// The greatest of eight scores, and the first place that has it.

module plain(input [127:0] scores, output reg [15:0] best, output reg [2:0] place);
  integer i;
  always @* begin
    best = 0; place = 0;
    for (i = 0; i < 8; i = i + 1)
      if (scores[16*i +: 16] > best) begin best = scores[16*i +: 16]; place = i; end
  end
endmodule

module expert(input [127:0] scores, output reg [15:0] best, output reg [2:0] place);
  function [18:0] winner(input [18:0] first, second);
    winner = second[15:0] > first[15:0] ? second : first;
  endfunction
  function [18:0] pair(input [2:0] i, input [31:0] two);
    pair = winner({i, two[15:0]}, {i + 3'd1, two[31:16]});
  endfunction
  always @* {place, best} = winner(winner(pair(0, scores[31:0]), pair(2, scores[63:32])),
                                   winner(pair(4, scores[95:64]), pair(6, scores[127:96])));
endmodule

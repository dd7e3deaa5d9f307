// The block function of ChaCha20 (RFC 8439, section 2.3). The first byte of a port is its lowest.

module chacha20(input [255:0] key, input [95:0] nonce, input [31:0] counter, output reg [511:0] block);
  wire [511:0] start = {nonce, counter, key, 128'h6b206574_79622d32_3320646e_61707865};

  function [31:0] rotated(input [31:0] word, input integer places);
    rotated = word << places | word >> 32 - places;
  endfunction

  function [127:0] quarter_round(input [31:0] a, b, c, d);
    begin
      a = a + b; d = rotated(d ^ a, 16);
      c = c + d; b = rotated(b ^ c, 12);
      a = a + b; d = rotated(d ^ a, 8);
      c = c + d; b = rotated(b ^ c, 7);
      quarter_round = {a, b, c, d};
    end
  endfunction

  genvar round, column;
  wire [511:0] state [0:20];
  assign state[0] = start;
  for (round = 0; round < 20; round = round + 1)
    for (column = 0; column < 4; column = column + 1) begin : quarter
      // Even rounds work on the columns, and odd ones on the diagonals.
      localparam A = 32 * column;
      localparam B = 32 * (4 + (column + round % 2) % 4);
      localparam C = 32 * (8 + (column + round % 2 * 2) % 4);
      localparam D = 32 * (12 + (column + round % 2 * 3) % 4);
      wire [511:0] old = state[round];
      assign {state[round+1][A +: 32], state[round+1][B +: 32], state[round+1][C +: 32], state[round+1][D +: 32]} =
        quarter_round(old[A +: 32], old[B +: 32], old[C +: 32], old[D +: 32]);
    end

  integer i;
  always @* for (i = 0; i < 512; i = i + 32) block[i +: 32] = state[20][i +: 32] + start[i +: 32];
endmodule

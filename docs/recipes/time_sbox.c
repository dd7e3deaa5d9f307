/* Checks the S-box of PRESENT in sbox.h against its table, and times it. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "sbox.h"

#ifndef WORD
#define WORD uint64_t
#endif

enum { BITS = 4, BOXES = 16, ROUNDS = 5000003 };
static const unsigned table[1 << BITS] = {12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2};

int main(void)
{
    /* Each box of a layer gets one row of the table, in all of its lanes. */
    static WORD state[BOXES][BITS];
    for (int box = 0; box < BOXES; box++)
        for (int bit = 0; bit < BITS; bit++)
            memset(&state[box][bit], box >> bit & 1 ? 0xff : 0, sizeof(WORD));

    const clock_t start = clock();
    for (long round = 0; round < ROUNDS; round++)
        for (int box = 0; box < BOXES; box++)
            xag_sbox(state[box], state[box]);
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;

    for (unsigned box = 0; box < BOXES; box++) {
        unsigned wanted = box;
        for (long round = 0; round < ROUNDS; round++)
            wanted = table[wanted];
        for (int bit = 0; bit < BITS; bit++)
            if (*(const unsigned char *)&state[box][bit] != (wanted >> bit & 1 ? 0xff : 0))
                return puts("wrong"), 1;
    }
    printf("right, %.1f S-boxes a nanosecond\n", 8.0 * sizeof(WORD) * BOXES * ROUNDS / seconds / 1e9);
    return 0;
}

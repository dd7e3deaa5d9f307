/* The intrinsics that xag writes, by their definitions, for a processor that lacks them. */
#ifndef PORTABLE_IMMINTRIN_H
#define PORTABLE_IMMINTRIN_H
#include <stdint.h>

#define VECTOR(N) \
    typedef uint32_t __m##N##i __attribute__((vector_size(N / 8))); \
    static inline __m##N##i _mm##N##_setzero_si##N(void) { return (__m##N##i){0}; } \
    static inline __m##N##i _mm##N##_set1_epi32(int lane) { return (__m##N##i){0} + (uint32_t)lane; } \
    static inline __m##N##i _mm##N##_and_si##N(__m##N##i a, __m##N##i b) { return a & b; } \
    static inline __m##N##i _mm##N##_or_si##N(__m##N##i a, __m##N##i b) { return a | b; } \
    static inline __m##N##i _mm##N##_xor_si##N(__m##N##i a, __m##N##i b) { return a ^ b; } \
    static inline __m##N##i _mm##N##_andnot_si##N(__m##N##i a, __m##N##i b) { return ~a & b; }
VECTOR(256)
VECTOR(512)

static inline __m512i _mm512_ternarylogic_epi32(__m512i a, __m512i b, __m512i c, int number)
{
    __m512i result = {0};
    for (int row = 0; row < 8; row++)
        if (number >> row & 1)
            result |= (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
    return result;
}
#endif

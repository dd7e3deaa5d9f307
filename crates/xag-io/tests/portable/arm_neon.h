/* The intrinsics that xag writes, by their definitions, for a processor that lacks them. */
#ifndef PORTABLE_ARM_NEON_H
#define PORTABLE_ARM_NEON_H
#include <stdint.h>

typedef uint32_t uint32x4_t __attribute__((vector_size(16)));
static inline uint32x4_t vdupq_n_u32(uint32_t lane) { return (uint32x4_t){0} + lane; }
static inline uint32x4_t vmvnq_u32(uint32x4_t a) { return ~a; }
static inline uint32x4_t vandq_u32(uint32x4_t a, uint32x4_t b) { return a & b; }
static inline uint32x4_t vorrq_u32(uint32x4_t a, uint32x4_t b) { return a | b; }
static inline uint32x4_t veorq_u32(uint32x4_t a, uint32x4_t b) { return a ^ b; }
static inline uint32x4_t vbicq_u32(uint32x4_t a, uint32x4_t b) { return a & ~b; }
static inline uint32x4_t vornq_u32(uint32x4_t a, uint32x4_t b) { return a | ~b; }
static inline uint32x4_t vbslq_u32(uint32x4_t s, uint32x4_t a, uint32x4_t b) { return (s & a) | (~s & b); }
#endif

/* The vector operations that only the Bayer kernels need, beside those of vector/README.md. */
#ifndef VEC
#define IF_VECTOR(...)
#else
#define IF_VECTOR(...) __VA_ARGS__

#include "../vector/memory.h"

/* Unsigned words, on which C's operators work and wrap. They work on `vecf` as it is. */
typedef uint16_t vecw __attribute__((vector_size(VEC)));

#ifdef __aarch64__
#define v_maxf vmaxq_f32
#define v_shr32(value, count) ((vec)vshrq_n_u32((uint32x4_t)(value), count))
#else
#define v_maxf OP(max_ps)
#define v_shr32 OP(srli_epi32)
#endif

/* Like v_packus16, but all of `a` comes before all of `b`. */
INLINE vec v_narrow16(vec a, vec b)
{
#if VEC == 64
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), v_packus16(a, b));
#elif VEC == 32
    return _mm256_permute4x64_epi64(v_packus16(a, b), 0xd8);
#else
    return v_packus16(a, b);
#endif
}

/* Like v_pack_even_odd, from 32 bits to 16. */
INLINE vec v_pack_even_odd32(vec even, vec odd)
{
    return v_shuffle8(v_packus32(even, odd),
                      LANE(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
}
#endif

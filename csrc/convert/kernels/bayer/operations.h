/* The vector operations that only the Bayer kernels need, beside those of vector/README.md. */
#ifndef VEC
#define IF_VECTOR(...)
#else
#define IF_VECTOR(...) __VA_ARGS__

#include "../vector/memory.h"

/* Words on which C's operators work, as they do on `vecf`. The unsigned ones may wrap. */
typedef uint16_t vecw __attribute__((vector_size(VEC)));
typedef int16_t vecs __attribute__((vector_size(VEC)));
typedef uint32_t vecd __attribute__((vector_size(VEC)));

#ifdef __aarch64__
#define larger_floats vmaxq_f32
#else
#define larger_floats OP(max_ps)
#endif

/* The first halves of all the lanes, then the second halves. It puts a pack's results in order. */
INLINE vec halves_gathered(vec value)
{
#if VEC == 64
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), value);
#elif VEC == 32
    return _mm256_permute4x64_epi64(value, 0xd8);
#else
    return value;
#endif
}

/* The opposite, after which a zip's results are in order. */
INLINE vec halves_dealt(vec value)
{
#if VEC == 64
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), value);
#else
    return halves_gathered(value);
#endif
}

/* Like v_pack_even_odd, from 32 bits to 16. */
INLINE vec pack_even_odd32(vec even, vec odd)
{
    return v_shuffle8(v_packus32(even, odd),
                      LANE(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
}
#endif

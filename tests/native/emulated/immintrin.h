/* Stands in for the compiler's header, so that the AVX-512 kernels run on a CPU that has only AVX2.
 * SIMDe supplies most intrinsics. The others are made here, from the real ones on each half. */
#ifndef EMULATED_IMMINTRIN_H
#define EMULATED_IMMINTRIN_H
#pragma GCC system_header

#include_next <immintrin.h>

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#define __m512i simde__m512i
#define __m512 simde__m512

typedef union {
    __m512i i;
    __m512 f;
    __m256i half_i[2];
    __m256 half_f[2];
} emulated;

/* Each defines emulated_NAME as _mm256_NAME on both halves. `in` and `out` are i or f. */
#define EMULATE(name, out, parameters, low, high)                                                  \
    static inline __typeof__((emulated){0}.out) emulated_##name parameters                         \
    {                                                                                              \
        return (emulated){.half_##out = {_mm256_##name low, _mm256_##name high}}.out;              \
    }
#define HALF(in, value, index) ((emulated){.in = value}.half_##in[index])
#define UNARY(name, in, out)                                                                       \
    EMULATE(name, out, (__typeof__((emulated){0}.in) a), (HALF(in, a, 0)), (HALF(in, a, 1)))
#define BINARY(name)                                                                               \
    EMULATE(name, i, (__m512i a, __m512i b), (HALF(i, a, 0), HALF(i, b, 0)),                       \
            (HALF(i, a, 1), HALF(i, b, 1)))
#define SHIFT(name)                                                                                \
    EMULATE(name, i, (__m512i a, int count), (HALF(i, a, 0), count), (HALF(i, a, 1), count))

UNARY(cvtepi32_ps, i, f)
UNARY(cvttps_epi32, f, i)
BINARY(mulhi_epu16)
SHIFT(srai_epi32)
EMULATE(cvtepu8_epi16, i, (__m256i a), (_mm256_castsi256_si128(a)),
        (_mm256_extracti128_si256(a, 1)))
EMULATE(cvtepu8_epi32, i, (__m128i a), (a), (_mm_srli_si128(a, 8)))

#define _mm512_cvtepi32_ps emulated_cvtepi32_ps
#define _mm512_cvttps_epi32 emulated_cvttps_epi32
#define _mm512_mulhi_epu16 emulated_mulhi_epu16
#define _mm512_srai_epi32 emulated_srai_epi32
#define _mm512_cvtepu8_epi16 emulated_cvtepu8_epi16
#define _mm512_cvtepu8_epi32 emulated_cvtepu8_epi32
#define _mm512_mask_shuffle_i32x4(kept, mask, a, b, picks)                                         \
    _mm512_mask_mov_epi32(kept, mask, _mm512_shuffle_i32x4(a, b, picks))
/* SIMDe 0.7.4 gives this alias the wrong arguments. */
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16

#endif

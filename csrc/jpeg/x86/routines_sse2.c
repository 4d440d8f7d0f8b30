/* The operations of routines_scalar.c on the eight blocks of an octet, for CPUs without AVX2. */
#ifdef __x86_64__
#include <emmintrin.h>
#include <string.h>

#include "../inline.h"
#include "../routines.h"

#define LOW(bits) _mm_unpacklo_epi##bits
#define HIGH(bits) _mm_unpackhi_epi##bits

enum { CHUNK = 16, BLOCKS = 8 };

typedef __m128i words, samples;
typedef struct {
    __m128i low, high;
} sums;

typedef struct {
    int16_t *first;
    const int *offsets;
    const int16_t *quantizers;
    uint8_t *out;
    ptrdiff_t stride;
} place;

#define load(from) _mm_loadu_si128((const void *)(from))
#define store(to, value) _mm_storeu_si128((void *)(to), value)
#define v_zero _mm_setzero_si128
#define v_plus _mm_add_epi16

INLINE int find_ff(const uint8_t *at, int skips_stuffed)
{
    (void)skips_stuffed;
    return __builtin_ctz((unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(load(at), _mm_set1_epi8(-1))) |
                         1u << CHUNK);
}

INLINE place v_place(const vk_batch *batch, int first, int size)
{
    (void)size;
    const int half = first / VK_OCTET;
    return (place){batch->blocks[half], batch->offsets, batch->quantizers[half], batch->out[half],
                   batch->stride};
}

INLINE int has_any(const place *p, int from, int to)
{
    words any = v_zero();
    for (int i = 0; i < BLOCKS; i++)
        for (int k = from; k < to; k++)
            any |= load(p->first + p->offsets[i] + 8 * k);
    return _mm_movemask_epi8(_mm_cmpeq_epi8(any, v_zero())) != 0xffff;
}

INLINE int v_eighths_used(const place *p)
{
    return has_any(p, 4, 8) ? 8 : has_any(p, 2, 4) ? 4 : has_any(p, 1, 2) ? 2 : 1;
}

INLINE void shuffle(words *out, const words *in)
{
    for (int i = 0; i < 4; i++)
        out[2 * i] = LOW(16)(in[i], in[i + 4]), out[2 * i + 1] = HIGH(16)(in[i], in[i + 4]);
}

/* Three perfect shuffles transpose eight vectors. */
INLINE void transpose(words *out, const words *in)
{
    words once[8], twice[8];
    shuffle(once, in);
    shuffle(twice, once);
    shuffle(out, twice);
}

INLINE void v_gather(words *out, const place *p, int eighth)
{
    words blocks[8];
    for (int i = 0; i < BLOCKS; i++)
        blocks[i] = _mm_mullo_epi16(load(p->first + p->offsets[i] + 8 * eighth),
                                    load(p->quantizers + 8 * eighth));
    transpose(out, blocks);
}

INLINE void v_clear(const place *p, int eighths)
{
    for (int i = 0; i < BLOCKS; i++) {
        UNROLLED
        for (int k = 0; k < eighths; k++)
            store(p->first + p->offsets[i] + 8 * k, v_zero());
    }
}

#define v_sums(value) ((sums){_mm_set1_epi32(value), _mm_set1_epi32(value)})

INLINE sums v_add(sums a, sums b)
{
    return (sums){_mm_add_epi32(a.low, b.low), _mm_add_epi32(a.high, b.high)};
}

INLINE sums v_sub(sums a, sums b)
{
    return (sums){_mm_sub_epi32(a.low, b.low), _mm_sub_epi32(a.high, b.high)};
}

INLINE sums v_dot(words a, int factor_a, words b, int factor_b)
{
    if (!factor_a && !factor_b)
        return v_sums(0);
    const words factors = _mm_set1_epi32((int)((unsigned)factor_b << 16 | (factor_a & 0xffff)));
    return (sums){_mm_madd_epi16(LOW(16)(a, b), factors), _mm_madd_epi16(HIGH(16)(a, b), factors)};
}

#define v_add_dot(sum, ...) v_add(sum, v_dot(__VA_ARGS__))

INLINE words v_narrow(sums sum, int shift)
{
    return _mm_packs_epi32(_mm_srai_epi32(sum.low, shift), _mm_srai_epi32(sum.high, shift));
}

/* These stay words, and are clamped as they are packed. */
INLINE samples v_samples(sums a, sums b, int sign, int shift)
{
    return v_narrow(sign > 0 ? v_add(a, b) : v_sub(a, b), shift);
}

INLINE words pair_up(const samples *two)
{
    const __m128i bytes = _mm_packus_epi16(two[0], two[1]);
    return LOW(8)(bytes, _mm_srli_si128(bytes, 8));
}

INLINE void v_store_row(const place *p, int y, const samples *row, int size)
{
    uint8_t *out = p->out + y * p->stride;
    if (size == 2) {
        store(out, pair_up(row));
        return;
    }
    const words a = pair_up(row), b = pair_up(row + 2), left[2] = {LOW(16)(a, b), HIGH(16)(a, b)};
    if (size == 4) {
        store(out, left[0]), store(out + 16, left[1]);
        return;
    }
    const words c = pair_up(row + 4), d = pair_up(row + 6),
                right[2] = {LOW(16)(c, d), HIGH(16)(c, d)};
    for (int i = 0; i < 2; i++) {
        store(out + 32 * i, LOW(32)(left[i], right[i]));
        store(out + 32 * i + 16, HIGH(32)(left[i], right[i]));
    }
}

#define ROUTINES vk_jpeg_sse2
#include "../stuffing.h"

#include "../idct.h"
#endif

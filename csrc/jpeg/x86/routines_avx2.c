/* The operations of routines_scalar.c on sixteen blocks: one octet in each 128-bit lane. */
#ifdef __x86_64__
#include <immintrin.h>
#include <string.h>

#include "../inline.h"
#include "../routines.h"

#define LOW(bits) _mm256_unpacklo_epi##bits
#define HIGH(bits) _mm256_unpackhi_epi##bits

enum { CHUNK = 32, BLOCKS = 16 };

typedef __m256i words;
typedef struct {
    __m256i low, high;
} sums, samples;
typedef vk_batch place;

INLINE __m256i load(const void *from)
{
    return _mm256_loadu_si256(from);
}

INLINE __m256i load_lanes(const int16_t *low, const int16_t *high)
{
    return _mm256_loadu2_m128i((const void *)high, (const void *)low);
}

INLINE int find_ff(const uint8_t *at, int skips_stuffed)
{
    __m256i found = _mm256_cmpeq_epi8(load(at), _mm256_set1_epi8(-1));
    if (skips_stuffed)
        found = _mm256_andnot_si256(_mm256_cmpeq_epi8(load(at + 1), _mm256_setzero_si256()), found);
    const unsigned mask = (unsigned)_mm256_movemask_epi8(found);
    return mask ? __builtin_ctz(mask) : CHUNK;
}

INLINE place v_place(const vk_batch *batch, int first, int size)
{
    (void)first, (void)size;
    return *batch;
}

INLINE int v_eighths_used(const place *p)
{
    __m256i any[4] = {0};
    UNROLLED
    for (int i = 0; i < BLOCKS; i++) {
        UNROLLED
        for (int k = 0; k < 4; k++)
            any[k] |= load(p->blocks[i % 2] + p->offsets[i / 2] + 16 * k);
    }
    /* Four bits for each eighth, in the order 0, 2, 4, 6, 1, 3, 5, 7 until they are permuted. */
    const __m256i packed =
        _mm256_packs_epi16(_mm256_packs_epi16(any[0], any[1]), _mm256_packs_epi16(any[2], any[3]));
    const __m256i ordered =
        _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    const unsigned zero =
        (unsigned)_mm256_movemask_epi8(_mm256_cmpeq_epi8(ordered, _mm256_setzero_si256()));
    return 8 - __builtin_clz(~zero | 1) / 4;
}

INLINE void v_gather(words *out, const place *p, int eighth)
{
    const int k = 8 * eighth;
    const words quantizers = load_lanes(p->quantizers[0] + k, p->quantizers[1] + k);
    words a[8], b[8];
    UNROLLED
    for (int i = 0; i < 8; i++) {
        const int at = p->offsets[i];
        a[i] = _mm256_mullo_epi16(load_lanes(p->blocks[0] + at + k, p->blocks[1] + at + k),
                                  quantizers);
    }
    UNROLLED
    for (int i = 0; i < 4; i++)
        b[i] = LOW(16)(a[2 * i], a[2 * i + 1]), b[i + 4] = HIGH(16)(a[2 * i], a[2 * i + 1]);
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const int to = i / 2 * 4 + i % 2;
        a[to] = LOW(32)(b[2 * i], b[2 * i + 1]), a[to + 2] = HIGH(32)(b[2 * i], b[2 * i + 1]);
    }
    UNROLLED
    for (int i = 0; i < 8; i += 2)
        out[i] = LOW(64)(a[i], a[i + 1]), out[i + 1] = HIGH(64)(a[i], a[i + 1]);
}

#define v_zero _mm256_setzero_si256
#define v_plus _mm256_add_epi16

INLINE void v_clear(const place *p, int eighths)
{
    UNROLLED
    for (int i = 0; i < BLOCKS; i++) {
        UNROLLED
        for (int k = 0; k < 8 * eighths; k += 16)
            _mm256_storeu_si256((void *)(p->blocks[i % 2] + p->offsets[i / 2] + k), v_zero());
    }
}

INLINE sums v_sums(int32_t value)
{
    return (sums){_mm256_set1_epi32(value), _mm256_set1_epi32(value)};
}

INLINE sums v_add(sums a, sums b)
{
    return (sums){_mm256_add_epi32(a.low, b.low), _mm256_add_epi32(a.high, b.high)};
}

INLINE sums v_sub(sums a, sums b)
{
    return (sums){_mm256_sub_epi32(a.low, b.low), _mm256_sub_epi32(a.high, b.high)};
}

INLINE sums v_dot(words a, int factor_a, words b, int factor_b)
{
    if (!factor_a && !factor_b)
        return v_sums(0);
    const words factors = _mm256_set1_epi32((int)((unsigned)factor_b << 16 | (factor_a & 0xffff)));
    return (sums){_mm256_madd_epi16(LOW(16)(a, b), factors),
                  _mm256_madd_epi16(HIGH(16)(a, b), factors)};
}

#define v_add_dot(sum, ...) v_add(sum, v_dot(__VA_ARGS__))

INLINE words v_narrow(sums sum, int shift)
{
    return _mm256_packs_epi32(_mm256_srai_epi32(sum.low, shift),
                              _mm256_srai_epi32(sum.high, shift));
}

/* These are clamped as they are packed. */
INLINE samples v_samples(sums a, sums b, int sign, int shift)
{
    const sums sum = sign > 0 ? v_add(a, b) : v_sub(a, b);
    return (samples){_mm256_srai_epi32(sum.low, shift), _mm256_srai_epi32(sum.high, shift)};
}

/* Transposes the bytes of each lane, as four rows of four. */
INLINE __m256i pack_four(__m256i a, __m256i b, __m256i c, __m256i d)
{
    const __m128i order = _mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    const __m256i bytes = _mm256_packus_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d));
    return _mm256_shuffle_epi8(bytes, _mm256_broadcastsi128_si256(order));
}

/* Four samples of each of eight blocks, in two vectors. */
INLINE void interleave_four(__m256i *out, const samples *row)
{
    out[0] = pack_four(row[0].low, row[1].low, row[2].low, row[3].low);
    out[1] = pack_four(row[0].high, row[1].high, row[2].high, row[3].high);
}

INLINE void v_store_row(const place *p, int y, const samples *row, int size)
{
    __m256i parts[4], left[2], right[2];
    if (size == 2) {
        const words a = v_narrow(row[0], 0), b = v_narrow(row[1], 0);
        parts[0] = LOW(8)(_mm256_packus_epi16(a, a), _mm256_packus_epi16(b, b));
    } else if (size == 4) {
        interleave_four(parts, row);
    } else {
        interleave_four(left, row);
        interleave_four(right, row + 4);
        for (int i = 0; i < 2; i++)
            parts[2 * i] = LOW(32)(left[i], right[i]),
                      parts[2 * i + 1] = HIGH(32)(left[i], right[i]);
    }
    __m128i *low = (void *)(p->out[0] + y * p->stride), *high = (void *)(p->out[1] + y * p->stride);
    UNROLLED
    for (int i = 0; i < size / 2; i++)
        _mm_storeu_si128(low + i, _mm256_castsi256_si128(parts[i]));
    UNROLLED
    for (int i = 0; i < size / 2; i++)
        _mm_storeu_si128(high + i, _mm256_extracti128_si256(parts[i], 1));
}

#define ROUTINES vk_jpeg_avx2
#include "../stuffing.h"

#include "../idct.h"
#endif

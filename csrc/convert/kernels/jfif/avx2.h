/* Blocks of 32 pixels. Each lane has 16 of them, in two vectors of 8 words. Chroma is doubled and
 * centred on zero. */
#include <immintrin.h>

typedef __m256i vec;

typedef struct {
    vec first, green, third;
} matrix;

typedef struct {
    vec half[2];
} block;

#define LANES(...) _mm256_setr_epi8(__VA_ARGS__, __VA_ARGS__)
#define words _mm256_set1_epi16

INLINE matrix make_matrix(int first, int green0, int green1, int third)
{
    return (matrix){words(first), _mm256_unpacklo_epi16(words(green0), words(green1)),
                    words(third)};
}

/* Adds to each pixel `own` times its nearest sample and `other` times the next. */
INLINE void add_samples(vec sums[2], const u8 *at, int edge, int own, int other)
{
    /* The low lane is loaded from a sample earlier, and the high one from a sample later. */
    const int early = edge != LEFT_EDGE, late = edge != RIGHT_EDGE;
    const vec samples = _mm256_loadu2_m128i((const void *)(at + late), (const void *)(at - early));
    const vec places[2] = {LANES(0, -1, 0, 1, 1, 0, 1, 2, 2, 1, 2, 3, 3, 2, 3, 4),
                           LANES(4, 3, 4, 5, 5, 4, 5, 6, 6, 5, 6, 7, 7, 6, 7, 8)};
    const vec shift = _mm256_setr_m128i(_mm_set1_epi8(early), _mm_set1_epi8(8 - late));
    for (int i = 0; i < 2; i++) {
        vec picks = _mm256_max_epi8(_mm256_add_epi8(places[i], shift), _mm256_setzero_si256());
        vec pairs = _mm256_shuffle_epi8(samples, _mm256_min_epi8(picks, _mm256_set1_epi8(15)));
        sums[i] = _mm256_add_epi16(sums[i], _mm256_maddubs_epi16(pairs, words(other << 8 | own)));
    }
}

INLINE vec alternating(int even, int odd)
{
    return _mm256_set1_epi32((int)((unsigned)odd << 16 | (even & 0xffff)));
}

INLINE block load_chroma(const u8 *near, const u8 *far, ptrdiff_t x, int edge, int sampling)
{
    vec out[2];
    if (sampling == H1V1) {
        const vec bytes = _mm256_loadu_si256((const void *)(near + x));
        out[0] = _mm256_sub_epi16(_mm256_unpacklo_epi8(bytes, words(0)), words(128));
        out[1] = _mm256_sub_epi16(_mm256_unpackhi_epi8(bytes, words(0)), words(128));
    } else {
        const int shift = sampling == H2V1 ? 2 : 4, zero = 128 << shift;
        out[0] = out[1] =
            sampling == H2V1 ? alternating(1 - zero, 2 - zero) : alternating(8 - zero, 7 - zero);
        if (sampling == H2V2)
            add_samples(out, near + (x >> 1), edge, 9, 3);
        add_samples(out, far + (x >> 1), edge, 3, 1);
        for (int i = 0; i < 2; i++)
            out[i] = _mm256_srai_epi16(out[i], shift);
    }
    return (block){{_mm256_add_epi16(out[0], out[0]), _mm256_add_epi16(out[1], out[1])}};
}

INLINE void store_lanes(u8 *to, const vec *in, int count)
{
    for (int i = 0; i < count; i++)
        _mm_storeu_si128((void *)(to + 16 * i), _mm256_castsi256_si128(in[i]));
    for (int i = 0; i < count; i++)
        _mm_storeu_si128((void *)(to + 16 * (count + i)), _mm256_extracti128_si256(in[i], 1));
}

/* Byte i of each lane comes from argument i % 3. */
INLINE vec thirds(vec a, vec b, vec c)
{
    const vec second = LANES(0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0);
    const vec third = LANES(0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0);
    return _mm256_blendv_epi8(_mm256_blendv_epi8(a, b, second), c, third);
}

INLINE void store_three(u8 *to, vec a, vec b, vec c)
{
    a = _mm256_shuffle_epi8(a, LANES(0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10, 5));
    b = _mm256_shuffle_epi8(b, LANES(5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10));
    c = _mm256_shuffle_epi8(c, LANES(10, 5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15));
    store_lanes(to, (vec[]){thirds(a, b, c), thirds(b, c, a), thirds(c, a, b)}, 3);
}

INLINE void store_four(u8 *to, vec a, vec b, vec c)
{
    const vec ab[2] = {_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)};
    const vec cd[2] = {_mm256_unpacklo_epi8(c, words(-1)), _mm256_unpackhi_epi8(c, words(-1))};
    vec pixels[4];
    for (int i = 0; i < 2; i++) {
        pixels[2 * i] = _mm256_unpacklo_epi16(ab[i], cd[i]);
        pixels[2 * i + 1] = _mm256_unpackhi_epi16(ab[i], cd[i]);
    }
    store_lanes(to, pixels, 4);
}

INLINE vec green_part(vec a, vec b, const matrix *m)
{
    const vec low = _mm256_madd_epi16(_mm256_unpacklo_epi16(a, b), m->green);
    const vec high = _mm256_madd_epi16(_mm256_unpackhi_epi16(a, b), m->green);
    const vec halves = _mm256_packs_epi32(_mm256_srai_epi32(low, 15), _mm256_srai_epi32(high, 15));
    return _mm256_mulhrs_epi16(halves, words(1 << 14));
}

INLINE void convert_block(ptrdiff_t x, const block chroma[2], const rows *r, const matrix *m,
                          int channels)
{
    const vec bytes = _mm256_loadu_si256((const void *)(r->luma + x));
    const vec luma[2] = {_mm256_unpacklo_epi8(bytes, words(0)),
                         _mm256_unpackhi_epi8(bytes, words(0))};
    vec sums[3][2], out[3];
    for (int i = 0; i < 2; i++) {
        const vec a = chroma[0].half[i], b = chroma[1].half[i];
        sums[0][i] = _mm256_mulhrs_epi16(a, m->first);
        sums[1][i] = green_part(a, b, m);
        sums[2][i] = _mm256_mulhrs_epi16(b, m->third);
    }
    for (int c = 0; c < 3; c++)
        out[c] = _mm256_packus_epi16(_mm256_add_epi16(luma[0], sums[c][0]),
                                     _mm256_add_epi16(luma[1], sums[c][1]));
    u8 *to = r->out[0] + channels * x;
    if (channels == 1) {
        for (int c = 0; c < 3; c++)
            _mm256_storeu_si256((void *)(r->out[c] + x), out[c]);
        return;
    }
    /* The result is not in the cache, and a store that waits for its line holds up the rest. */
    __builtin_prefetch((const void *)((uintptr_t)to + 1024));
    __builtin_prefetch((const void *)((uintptr_t)to + 1088));
    if (channels == 3)
        store_three(to, out[0], out[1], out[2]);
    else
        store_four(to, out[0], out[1], out[2]);
}

INLINE void store_chroma(u8 *to, block chroma)
{
    const vec bytes = _mm256_packs_epi16(_mm256_srai_epi16(chroma.half[0], 1),
                                         _mm256_srai_epi16(chroma.half[1], 1));
    _mm256_storeu_si256((void *)to, _mm256_xor_si256(bytes, _mm256_set1_epi8(-128)));
}

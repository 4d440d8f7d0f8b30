/* Vector operations on four lanes, with AVX-512 F, BW, VL and DQ. vector/README.md describes them.
 */
#include <immintrin.h>

#define VEC 64
#include "../base.h"

typedef __m512i vec;
typedef __m512 vecf;
#define OP(name) _mm512_##name
#define BITS(name) _mm512_##name##_si512

#define v_broadcast _mm512_broadcast_i32x4
#define v_load _mm512_loadu_si512
#define v_store _mm512_storeu_si512
#define v_load_half(from) _mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)(from)))
#define v_load_bytes32(from) _mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)(from)))

/* Any four of the eight lanes of a and b. */
INLINE vec lanes(vec a, vec b, int i, int j, int k, int l)
{
    vec picks =
        _mm512_setr_epi64(2 * i, 2 * i + 1, 2 * j, 2 * j + 1, 2 * k, 2 * k + 1, 2 * l, 2 * l + 1);
    return _mm512_permutex2var_epi64(a, picks, b);
}

INLINE vec load_four(const u8 *a, const u8 *b, const u8 *c, const u8 *d)
{
    vec value = v_broadcast(_mm_loadu_si128((const void *)a));
    value = _mm512_mask_broadcast_i32x4(value, 0x00f0, _mm_loadu_si128((const void *)b));
    value = _mm512_mask_broadcast_i32x4(value, 0x0f00, _mm_loadu_si128((const void *)c));
    return _mm512_mask_broadcast_i32x4(value, 0xf000, _mm_loadu_si128((const void *)d));
}

INLINE vec v_load_spaced(const void *from, int step)
{
    const u8 *at = from;
    return load_four(at, at + step, at + 2 * step, at + 3 * step);
}

INLINE vec v_load_lanes(const u8 *row, const int32_t *starts, int step)
{
    return load_four(row + starts[0], row + starts[step], row + starts[2 * step],
                     row + starts[3 * step]);
}

INLINE void v_store_spaced(void *to, int step, vec value)
{
    u8 *at = to;
    _mm_storeu_si128((void *)at, _mm512_castsi512_si128(value));
    _mm_storeu_si128((void *)(at + step), _mm512_extracti32x4_epi32(value, 1));
    _mm_storeu_si128((void *)(at + 2 * step), _mm512_extracti32x4_epi32(value, 2));
    _mm_storeu_si128((void *)(at + 3 * step), _mm512_extracti32x4_epi32(value, 3));
}

INLINE void v_load2(const void *from, vec out[2])
{
    vec a = v_load(from), b = v_load((const u8 *)from + 64);
    out[0] = _mm512_shuffle_i32x4(a, b, 0x88);
    out[1] = _mm512_shuffle_i32x4(a, b, 0xdd);
}

INLINE void v_load3(const void *from, vec out[3])
{
    vec a = v_load(from), b = v_load((const u8 *)from + 64), c = v_load((const u8 *)from + 128);
    vec front = lanes(a, b, 0, 3, 1, 4), back = lanes(b, c, 3, 6, 4, 7),
        middle = lanes(a, b, 2, 5, 6, 6);
    out[0] = lanes(front, _mm512_mask_blend_epi64(0x0c, middle, c), 0, 1, 6, 5);
    out[1] = _mm512_shuffle_i32x4(front, back, 0x4e);
    out[2] = _mm512_mask_blend_epi64(0xf0, middle, back);
}

INLINE void v_load4(const void *from, vec out[4])
{
    vec front[2], back[2];
    v_load2(from, front);
    v_load2((const u8 *)from + 128, back);
    for (int i = 0; i < 2; i++) {
        out[i] = _mm512_shuffle_i32x4(front[i], back[i], 0x88);
        out[i + 2] = _mm512_shuffle_i32x4(front[i], back[i], 0xdd);
    }
}

INLINE void v_store2(void *to, vec a, vec b)
{
    v_store(to, lanes(a, b, 0, 4, 1, 5));
    v_store((u8 *)to + 64, lanes(a, b, 2, 6, 3, 7));
}

/* A whole vector streams only to a multiple of 64, where few arrays start. */
#define v_can_stream(to) 0

/* The first halves of all the lanes, then the second halves. It puts a pack's results in order. */
INLINE vec v_halves_in_order(vec value)
{
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), value);
}

INLINE void store_halves(u8 *first, u8 *second, vec packed)
{
    vec bytes = v_halves_in_order(packed);
    _mm256_storeu_si256((void *)first, _mm512_castsi512_si256(bytes));
    _mm256_storeu_si256((void *)second, _mm512_extracti64x4_epi64(bytes, 1));
}

INLINE vec v_narrow32(vec a, vec b, vec c, vec d)
{
    vec bytes = _mm512_packus_epi16(_mm512_packs_epi32(a, b), _mm512_packs_epi32(c, d));
    return _mm512_permutexvar_epi32(
        _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15), bytes);
}

/* Element i of each lane comes from argument i % 3. */
INLINE vec v_thirds8(vec a, vec b, vec c)
{
    return _mm512_mask_blend_epi8(0x4924492449244924,
                                  _mm512_mask_blend_epi8(0x2492249224922492, a, b), c);
}

enum { PICK_GROUP = 16 };

INLINE vec pick_pairs(const i16 *row, const int32_t *windows, vec picks)
{
    return _mm512_permutex2var_epi16(v_load(row + *windows), picks, v_load(row + *windows + 32));
}

#include "common.h"

#include "channels_avx512.h"

/* Vector operations on two lanes. vector/README.md describes them. */
#include <immintrin.h>

#define VEC 32
#include "../base.h"

typedef __m256i vec;
typedef __m256 vecf;
#define OP(name) _mm256_##name
#define BITS(name) _mm256_##name##_si256

#define v_broadcast _mm256_broadcastsi128_si256
#define v_load(from) _mm256_loadu_si256((const void *)(from))
#define v_store(to, value) _mm256_storeu_si256((void *)(to), value)
#define v_load_half(from) _mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)(from)))
#define v_load_bytes32(from) _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)(from)))

INLINE vec load_two(const void *low, const void *high)
{
    return _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128(low)),
                                   _mm_loadu_si128(high), 1);
}

INLINE vec v_load_spaced(const void *from, int step)
{
    return load_two(from, (const u8 *)from + step);
}

INLINE vec v_load_lanes(const u8 *row, const int32_t *starts, int step)
{
    return load_two(row + starts[0], row + starts[step]);
}

INLINE void v_store_spaced(void *to, int step, vec value)
{
    _mm_storeu_si128(to, _mm256_castsi256_si128(value));
    _mm_storeu_si128((void *)((u8 *)to + step), _mm256_extracti128_si256(value, 1));
}

INLINE void load_lanes(const u8 *from, vec *out, int count)
{
    for (int i = 0; i < count; i++)
        out[i] = v_load_spaced(from + 16 * i, 16 * count);
}

#define v_load2(from, out) load_lanes((const u8 *)(from), out, 2)
#define v_load3(from, out) load_lanes((const u8 *)(from), out, 3)
#define v_load4(from, out) load_lanes((const u8 *)(from), out, 4)

INLINE void store_lane(u8 *to, __m128i lane, int streams)
{
    if (streams) {
        _mm_stream_si128((void *)to, lane);
        /* Keeps the stores in order, so that each cache line is whole before the next begins. */
        __asm__ volatile("");
    } else {
        _mm_storeu_si128((void *)to, lane);
    }
}

/* Lanes are stored one by one: on some CPUs, swapping them costs more than the stores save. */
INLINE void store_lanes(u8 *to, const vec *in, int count, int streams)
{
    for (int i = 0; i < count; i++)
        store_lane(to + 16 * i, _mm256_castsi256_si128(in[i]), streams);
    for (int i = 0; i < count; i++)
        store_lane(to + 16 * (count + i), _mm256_extracti128_si256(in[i], 1), streams);
}

#define v_store2(to, a, b) store_lanes((u8 *)(to), (vec[]){a, b}, 2, 0)
#define v_store3(to, a, b, c) store_lanes((u8 *)(to), (vec[]){a, b, c}, 3, 0)
#define v_store4(to, a, b, c, d) store_lanes((u8 *)(to), (vec[]){a, b, c, d}, 4, 0)
#define stream3(to, a, b, c) store_lanes((u8 *)(to), (vec[]){a, b, c}, 3, 1)
#define stream4(to, a, b, c, d) store_lanes((u8 *)(to), (vec[]){a, b, c, d}, 4, 1)
#define v_can_stream(to) ((uintptr_t)(to) % 16 == 0)

/* The first halves of all the lanes, then the second halves. It puts a pack's results in order. */
#define v_halves_in_order(value) _mm256_permute4x64_epi64(value, 0xd8)

INLINE void store_halves(u8 *first, u8 *second, vec packed)
{
    vec bytes = v_halves_in_order(packed);
    _mm_storeu_si128((void *)first, _mm256_castsi256_si128(bytes));
    _mm_storeu_si128((void *)second, _mm256_extracti128_si256(bytes, 1));
}

INLINE vec v_narrow32(vec a, vec b, vec c, vec d)
{
    vec bytes = _mm256_packus_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d));
    return _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

/* Element i of each lane comes from argument i % 3. */
INLINE vec v_thirds8(vec a, vec b, vec c)
{
    const vec second =
        v_broadcast(_mm_setr_epi8(0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0));
    const vec third =
        v_broadcast(_mm_setr_epi8(0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0));
    return _mm256_blendv_epi8(_mm256_blendv_epi8(a, b, second), c, third);
}

INLINE vec v_thirds16(vec a, vec b, vec c)
{
    return _mm256_blend_epi16(_mm256_blend_epi16(a, b, 0x92), c, 0x24);
}

enum { PICK_GROUP = 4 };

INLINE vec pick_pairs(const i16 *row, const int32_t *windows, vec picks)
{
    return _mm256_shuffle_epi8(load_two(row + windows[0], row + windows[1]), picks);
}

#include "common.h"

#include "channels_avx2.h"

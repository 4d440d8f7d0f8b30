/* The operations of routines_scalar.c on the eight blocks of an octet. */
#ifdef __aarch64__
#include <arm_neon.h>
#include <string.h>

#include "../routines.h"

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 64")

enum { CHUNK = 32, BLOCKS = 8 };

typedef int16x8_t words;
typedef uint8x8_t samples;
typedef struct {
    int32x4_t low, high;
} sums;

typedef struct {
    int16_t *blocks[BLOCKS];
    const int16_t *quantizers;
    uint8_t *out;
    ptrdiff_t stride;
} place;

INLINE uint8x16_t mark_ff(const uint8_t *at, int skips_stuffed)
{
    const uint8x16_t found = vceqq_u8(vld1q_u8(at), vdupq_n_u8(0xff));
    return skips_stuffed ? vtstq_u8(found, vld1q_u8(at + 1)) : found;
}

/* Four bits for each byte. */
INLINE uint64_t nibbles(uint8x16_t marks)
{
    return vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(marks), 4)), 0);
}

INLINE int find_ff(const uint8_t *at, int skips_stuffed)
{
    const uint8x16_t first = mark_ff(at, skips_stuffed);
    const uint64_t either = nibbles(vorrq_u8(first, mark_ff(at + 16, skips_stuffed)));
    if (!either)
        return CHUNK;
    return nibbles(first) ? __builtin_ctzll(nibbles(first)) / 4 : 16 + __builtin_ctzll(either) / 4;
}

INLINE place v_place(const vk_batch *batch, int first, int size)
{
    (void)size;
    const int half = first / VK_OCTET;
    place p = {.quantizers = batch->quantizers[half], .out = batch->out[half]};
    p.stride = batch->stride;
    UNROLLED
    for (int i = 0; i < BLOCKS; i++)
        p.blocks[i] = batch->blocks[half] + batch->offsets[i];
    return p;
}

INLINE int has_any(const place *p, int from, int to)
{
    words any[2] = {vdupq_n_s16(0), vdupq_n_s16(0)};
    UNROLLED
    for (int i = 0; i < BLOCKS; i++) {
        UNROLLED
        for (int k = from; k < to; k++)
            any[k % 2] |= vld1q_s16(p->blocks[i] + 8 * k);
    }
    return vget_lane_u64(vreinterpret_u64_s8(vqmovn_s16(any[0] | any[1])), 0) != 0;
}

INLINE int v_eighths_used(const place *p)
{
    return has_any(p, 4, 8) ? 8 : has_any(p, 2, 4) ? 4 : has_any(p, 1, 2) ? 2 : 1;
}

INLINE void v_gather(words *out, const place *p, int eighth)
{
    const words quantizers = vld1q_s16(p->quantizers + 8 * eighth);
    words a[8], b[8];
    UNROLLED
    for (int i = 0; i < 8; i++) {
        const uint16x8_t coded = vreinterpretq_u16_s16(vld1q_s16(p->blocks[i] + 8 * eighth));
        a[i] = vreinterpretq_s16_u16(vmulq_u16(coded, vreinterpretq_u16_s16(quantizers)));
    }
    /* Three perfect shuffles transpose eight vectors. */
    UNROLLED
    for (int i = 0; i < 4; i++)
        b[2 * i] = vzip1q_s16(a[i], a[i + 4]), b[2 * i + 1] = vzip2q_s16(a[i], a[i + 4]);
    UNROLLED
    for (int i = 0; i < 4; i++)
        a[2 * i] = vzip1q_s16(b[i], b[i + 4]), a[2 * i + 1] = vzip2q_s16(b[i], b[i + 4]);
    UNROLLED
    for (int i = 0; i < 4; i++)
        out[2 * i] = vzip1q_s16(a[i], a[i + 4]), out[2 * i + 1] = vzip2q_s16(a[i], a[i + 4]);
}

#define v_zero() vdupq_n_s16(0)

INLINE void v_clear(const place *p, int eighths)
{
    UNROLLED
    for (int i = 0; i < BLOCKS; i++)
        memset(p->blocks[i], 0, (size_t)eighths * sizeof(words));
}

/* Sums are made unsigned, since GCC takes it that signed vectors never wrap. */
INLINE words v_plus(words a, words b)
{
    return (words)((uint16x8_t)a + (uint16x8_t)b);
}

INLINE sums v_sums(int32_t value)
{
    return (sums){vdupq_n_s32(value), vdupq_n_s32(value)};
}

INLINE sums v_add(sums a, sums b)
{
    return (sums){(int32x4_t)((uint32x4_t)a.low + (uint32x4_t)b.low),
                  (int32x4_t)((uint32x4_t)a.high + (uint32x4_t)b.high)};
}

INLINE sums v_sub(sums a, sums b)
{
    return (sums){(int32x4_t)((uint32x4_t)a.low - (uint32x4_t)b.low),
                  (int32x4_t)((uint32x4_t)a.high - (uint32x4_t)b.high)};
}

INLINE sums add_product(sums sum, words a, int factor)
{
    if (!factor)
        return sum;
    return (sums){vmlal_n_s16(sum.low, vget_low_s16(a), factor),
                  vmlal_high_n_s16(sum.high, a, factor)};
}

INLINE sums v_add_dot(sums sum, words a, int factor_a, words b, int factor_b)
{
    return add_product(add_product(sum, a, factor_a), b, factor_b);
}

INLINE sums v_dot(words a, int factor_a, words b, int factor_b)
{
    if (!factor_a)
        return add_product(v_sums(0), b, factor_b);
    const sums first = {vmull_n_s16(vget_low_s16(a), factor_a), vmull_high_n_s16(a, factor_a)};
    return add_product(first, b, factor_b);
}

/* The shifts must be written out, as they are part of the instructions. */
#define NARROW(sum, shift) vqshrn_high_n_s32(vqshrn_n_s32((sum).low, shift), (sum).high, shift)

INLINE words v_narrow(sums sum, int shift)
{
    return shift == 11 ? NARROW(sum, 11) : shift == 12 ? NARROW(sum, 12) : NARROW(sum, 13);
}

INLINE samples v_samples(sums a, sums b, int sign, int shift)
{
    const words top = sign > 0 ? vaddhn_high_s32(vaddhn_s32(a.low, b.low), a.high, b.high)
                               : vsubhn_high_s32(vsubhn_s32(a.low, b.low), a.high, b.high);
    return shift == 18   ? vqshrun_n_s16(top, 2)
           : shift == 19 ? vqshrun_n_s16(top, 3)
                         : vqshrun_n_s16(top, 4);
}

INLINE uint16x8_t pair_up(samples a, samples b)
{
    uint8x16_t wide_a = vcombine_u8(a, vcreate_u8(0)), wide_b = vcombine_u8(b, vcreate_u8(0));
    return vreinterpretq_u16_u8(vzip1q_u8(wide_a, wide_b));
}

INLINE void v_store_row(const place *p, int y, const samples *row, int size)
{
    uint16_t *out = (void *)(p->out + y * p->stride);
    if (size == 2) {
        vst1q_u16(out, pair_up(row[0], row[1]));
    } else if (size == 4) {
        const uint16x8x2_t pairs = {{pair_up(row[0], row[1]), pair_up(row[2], row[3])}};
        vst2q_u16(out, pairs);
    } else {
        const uint16x8x4_t pairs = {{pair_up(row[0], row[1]), pair_up(row[2], row[3]),
                                     pair_up(row[4], row[5]), pair_up(row[6], row[7])}};
        vst4q_u16(out, pairs);
    }
}

#define ROUTINES vk_jpeg_neon
#include "../stuffing.h"

#include "../idct.h"
#endif

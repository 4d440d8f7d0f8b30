/* The operations of routines_scalar.c on the eight blocks of an octet. */
#ifdef __aarch64__
/* Scheduling early would interleave all the columns, and spill half of what they compute. */
#ifndef __clang__
#pragma GCC optimize("no-schedule-insns")
#endif

#include <arm_neon.h>
#include <string.h>

#include "../inline.h"
#include "../routines.h"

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

/* A multiplication can take its factor from any element of a register. Left to themselves,
 * compilers spend a register on each factor, and run out. Any other factor works too. */
INLINE words spread(int factor)
{
    static const int16_t common[3][8] = {
        {8192, -8192, 10703, 4433, -10704, 9633, 6437, -6436},
        {4926, -7373, 4177, -20995, -4176, -4927},
        {11363, -2259, -11362, 2260},
    };
    UNROLLED
    for (int i = 0; i < 24; i++)
        if (common[i / 8][i % 8] == factor) {
            words factors = vld1q_s16(common[i / 8]);
            __asm__("" : "+x"(factors));
            return vdupq_n_s16(factors[i % 8]);
        }
    return vdupq_n_s16((int16_t)factor);
}

INLINE sums add_product(sums sum, words a, int factor)
{
    if (!factor)
        return sum;
    return (sums){vmlal_s16(sum.low, vget_low_s16(a), vget_low_s16(spread(factor))),
                  vmlal_high_s16(sum.high, a, spread(factor))};
}

INLINE sums v_add_dot(sums sum, words a, int factor_a, words b, int factor_b)
{
    return add_product(add_product(sum, a, factor_a), b, factor_b);
}

INLINE sums v_dot(words a, int factor_a, words b, int factor_b)
{
    if (!factor_a)
        return add_product(v_sums(0), b, factor_b);
    const sums first = {vmull_s16(vget_low_s16(a), vget_low_s16(spread(factor_a))),
                        vmull_high_s16(a, spread(factor_a))};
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

/* Four samples of each of eight blocks, in two vectors. */
INLINE void interleave_four(uint32x4_t *out, const samples *row)
{
    const uint16x8_t first = pair_up(row[0], row[1]), second = pair_up(row[2], row[3]);
    out[0] = vreinterpretq_u32_u16(vzip1q_u16(first, second));
    out[1] = vreinterpretq_u32_u16(vzip2q_u16(first, second));
}

INLINE void v_store_row(const place *p, int y, const samples *row, int size)
{
    uint32x4_t parts[4], left[2], right[2];
    if (size == 2) {
        parts[0] = vreinterpretq_u32_u16(pair_up(row[0], row[1]));
    } else if (size == 4) {
        interleave_four(parts, row);
    } else {
        interleave_four(left, row);
        interleave_four(right, row + 4);
        for (int i = 0; i < 2; i++)
            parts[2 * i] = vzip1q_u32(left[i], right[i]),
                      parts[2 * i + 1] = vzip2q_u32(left[i], right[i]);
    }
    for (int i = 0; i < size / 2; i++)
        vst1q_u8(p->out + y * p->stride + 16 * i, vreinterpretq_u8_u32(parts[i]));
}

#define ROUTINES vk_jpeg_neon
#include "../stuffing.h"

#include "../idct.h"
#endif

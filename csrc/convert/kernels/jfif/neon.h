/* Blocks of 32 pixels. Chroma is interpolated for the 16 even ones and the 16 odd ones, and then
 * put in order, doubled and centred on zero. */
#include <arm_neon.h>

/* The factors for the first channel, for green from each chroma, and for the third channel. */
typedef int16x4_t matrix;
typedef uint8x16x2_t block;

INLINE matrix make_matrix(int first, int green0, int green1, int third)
{
    return (matrix){first, green0, green1, third};
}

/* Sixteen samples between their neighbours on the left and on the right. */
INLINE uint8x16x3_t load_around(const u8 *at, int edge)
{
    uint8x16_t own = vld1q_u8(at);
    return (uint8x16x3_t){{
        edge == LEFT_EDGE ? vextq_u8(vdupq_laneq_u8(own, 0), own, 15) : vld1q_u8(at - 1),
        own,
        edge == RIGHT_EDGE ? vextq_u8(own, vdupq_laneq_u8(own, 15), 1) : vld1q_u8(at + 1),
    }};
}

/* (3 a + b + 1) >> 2 and (3 a + b + 2) >> 2 are means of means, so they need no wider elements. */
INLINE uint8x16x2_t between_columns(uint8x16x3_t s)
{
    return (uint8x16x2_t){{
        vhaddq_u8(s.val[1], vrhaddq_u8(s.val[1], s.val[0])),
        vrhaddq_u8(s.val[1], vhaddq_u8(s.val[1], s.val[2])),
    }};
}

INLINE uint8x16x2_t between_rows_and_columns(uint8x16x3_t near, uint8x16x3_t far)
{
    const uint8x16_t three = vdupq_n_u8(3);
    uint16x8_t low[3], high[3];
    for (int i = 0; i < 3; i++) {
        low[i] = vmlal_u8(vmovl_u8(vget_low_u8(far.val[i])), vget_low_u8(near.val[i]),
                          vget_low_u8(three));
        high[i] = vmlal_high_u8(vmovl_high_u8(far.val[i]), near.val[i], three);
    }
    const uint16x8_t own_low = vmlaq_n_u16(vdupq_n_u16(7), low[1], 3);
    const uint16x8_t own_high = vmlaq_n_u16(vdupq_n_u16(7), high[1], 3);
    /* Rounding a halved sum adds the 1 by which the even pixels' bias is larger. */
    uint8x8_t even = vshrn_n_u16(vrhaddq_u16(own_low, low[0]), 3);
    uint8x8_t odd = vshrn_n_u16(vaddq_u16(own_low, low[2]), 4);
    return (uint8x16x2_t){{
        vshrn_high_n_u16(even, vrhaddq_u16(own_high, high[0]), 3),
        vshrn_high_n_u16(odd, vaddq_u16(own_high, high[2]), 4),
    }};
}

/* The chroma of the block at x, in the pixels' order. */
INLINE block load_chroma(const u8 *near, const u8 *far, ptrdiff_t x, int edge, int sampling)
{
    if (sampling == H1V1)
        return (uint8x16x2_t){{vld1q_u8(near + x), vld1q_u8(near + x + 16)}};
    uint8x16x3_t around = load_around(near + (x >> 1), edge);
    uint8x16x2_t both = sampling == H2V1
                            ? between_columns(around)
                            : between_rows_and_columns(around, load_around(far + (x >> 1), edge));
    return vzipq_u8(both.val[0], both.val[1]);
}

INLINE int16x8_t green_part(int16x8_t a, int16x8_t b, matrix m)
{
    int32x4_t low = vmlal_lane_s16(vmull_lane_s16(vget_low_s16(a), m, 1), vget_low_s16(b), m, 2);
    int32x4_t high = vmlal_high_lane_s16(vmull_high_lane_s16(a, m, 1), b, m, 2);
    return vrshrn_high_n_s32(vrshrn_n_s32(low, 16), high, 16);
}

INLINE uint8x16_t plus_luma(int16x8_t low, int16x8_t high, uint8x16_t luma)
{
    low = vreinterpretq_s16_u16(vaddw_u8(vreinterpretq_u16_s16(low), vget_low_u8(luma)));
    high = vreinterpretq_s16_u16(vaddw_high_u8(vreinterpretq_u16_s16(high), luma));
    return vqmovun_high_s16(vqmovun_s16(low), high);
}

INLINE void convert_half(ptrdiff_t x, uint8x16_t first, uint8x16_t third, const rows *r, matrix m,
                         int channels)
{
    const uint8x16_t luma = vld1q_u8(r->luma + x), middle = vdupq_n_u8(128);
    const int8x16_t a = vreinterpretq_s8_u8(veorq_u8(first, middle));
    const int8x16_t b = vreinterpretq_s8_u8(veorq_u8(third, middle));
    const int16x8_t a0 = vshll_n_s8(vget_low_s8(a), 1), a1 = vshll_high_n_s8(a, 1);
    const int16x8_t b0 = vshll_n_s8(vget_low_s8(b), 1), b1 = vshll_high_n_s8(b, 1);
    const uint8x16_t out[3] = {
        plus_luma(vqrdmulhq_lane_s16(a0, m, 0), vqrdmulhq_lane_s16(a1, m, 0), luma),
        plus_luma(green_part(a0, b0, m), green_part(a1, b1, m), luma),
        plus_luma(vqrdmulhq_lane_s16(b0, m, 3), vqrdmulhq_lane_s16(b1, m, 3), luma),
    };
    if (channels == 3)
        vst3q_u8(r->out[0] + 3 * x, ((uint8x16x3_t){{out[0], out[1], out[2]}}));
    else if (channels == 4)
        vst4q_u8(r->out[0] + 4 * x, ((uint8x16x4_t){{out[0], out[1], out[2], vdupq_n_u8(255)}}));
    else
        for (int c = 0; c < 3; c++)
            vst1q_u8(r->out[c] + x, out[c]);
}

INLINE void convert_block(ptrdiff_t x, const block chroma[2], const rows *r, const matrix *m,
                          int channels)
{
    convert_half(x, chroma[0].val[0], chroma[1].val[0], r, *m, channels);
    convert_half(x + 16, chroma[0].val[1], chroma[1].val[1], r, *m, channels);
}

INLINE void store_chroma(u8 *to, block chroma)
{
    vst1q_u8(to, chroma.val[0]);
    vst1q_u8(to + 16, chroma.val[1]);
}

/* Vector operations on one lane, for 64-bit ARM. vector/README.md describes them. */
#include <arm_neon.h>

#define VEC 16
#include "../base.h"

typedef uint8x16_t vec;
typedef float32x4_t vecf;

/* One vector type serves all element sizes, as on x86. These casts cost nothing. */
#define U16(value) ((uint16x8_t)(value))
#define S16(value) ((int16x8_t)(value))
#define S32(value) ((int32x4_t)(value))
#define U64(value) ((uint64x2_t)(value))

#define v_zero() vdupq_n_u8(0)
#define v_set16(value) ((vec)vdupq_n_u16((uint16_t)(value)))
#define v_set32(value) ((vec)vdupq_n_s32(value))
#define v_load(from) vld1q_u8((const u8 *)(from))
#define v_store(to, value) vst1q_u8((u8 *)(to), value)
#define v_table v_load
#define LANE(...) ((vec)(int8x16_t){__VA_ARGS__})
#define v_load_half(from) ((vec)vmovl_u8(vld1_u8((const u8 *)(from))))
#define v_load_half_raised(from) ((vec)vshll_n_u8(vld1_u8((const u8 *)(from)), 8))
#define v_load_spaced(from, step) ((void)(step), v_load(from))
#define v_load_lanes(row, starts, step) v_load((row) + *(starts))
#define v_store_spaced(to, step, value) ((void)(step), v_store(to, value))
#define v_halves_in_order(value) (value)
#define v_and vandq_u8
#define v_or vorrq_u8
#define v_xor veorq_u8
#define v_add16(a, b) ((vec)vaddq_u16(U16(a), U16(b)))
#define v_sub16(a, b) ((vec)vsubq_u16(U16(a), U16(b)))
#define v_adds16(a, b) ((vec)vqaddq_s16(S16(a), S16(b)))
#define v_add32(a, b) ((vec)vaddq_s32(S32(a), S32(b)))
#define v_shl16(a, count) ((vec)vshlq_n_u16(U16(a), count))
#define v_shr16(a, count) ((vec)vshrq_n_u16(U16(a), count))
#define v_sar16(a, count) ((vec)vshrq_n_s16(S16(a), count))
#define v_sar32(a, count) ((vec)vshrq_n_s32(S32(a), count))
#define v_shl16_by(a, count) ((vec)vshlq_u16(U16(a), vdupq_n_s16((int16_t)(count))))
#define v_shr16_by(a, count) ((vec)vshlq_u16(U16(a), vdupq_n_s16((int16_t)-(count))))
#define v_mullo16(a, b) ((vec)vmulq_u16(U16(a), U16(b)))
/* This differs from x86 only for -32768 times -32768, and no weight is that large. */
#define v_mulhrs16(a, b) ((vec)vqrdmulhq_s16(S16(a), S16(b)))
#define v_avg8 vrhaddq_u8
#define v_avg16(a, b) ((vec)vrhaddq_u16(U16(a), U16(b)))
#define v_max16(a, b) ((vec)vmaxq_s16(S16(a), S16(b)))
#define v_minu16(a, b) ((vec)vminq_u16(U16(a), U16(b)))
#define v_packus16(a, b) vqmovun_high_s16(vqmovun_s16(S16(a)), S16(b))
#define v_packus32(a, b) ((vec)vqmovun_high_s32(vqmovun_s32(S32(a)), S32(b)))
#define v_shuffle8 vqtbl1q_u8
#define v_lo8 vzip1q_u8
#define v_hi8 vzip2q_u8
#define v_lo16(a, b) ((vec)vzip1q_u16(U16(a), U16(b)))
#define v_hi16(a, b) ((vec)vzip2q_u16(U16(a), U16(b)))
#define v_lo32(a, b) ((vec)vzip1q_s32(S32(a), S32(b)))
#define v_hi32(a, b) ((vec)vzip2q_s32(S32(a), S32(b)))
#define v_lo64(a, b) ((vec)vzip1q_u64(U64(a), U64(b)))
#define v_hi64(a, b) ((vec)vzip2q_u64(U64(a), U64(b)))
#define v_setf vdupq_n_f32
#define v_addf vaddq_f32
#define v_mulf vmulq_f32
#define v_minf vminq_f32
#define v_storef(to, value) v_store(to, (vec)(value))
#define v_to_float(value) vcvtq_f32_s32(S32(value))
#define v_truncate(value) ((vec)vcvtq_s32_f32(value))

INLINE vec v_mulhi16(vec a, vec b)
{
    return (vec)vuzp2q_u16(U16(vmull_u16(vget_low_u16(U16(a)), vget_low_u16(U16(b)))),
                           U16(vmull_high_u16(U16(a), U16(b))));
}

INLINE vec v_madd16(vec a, vec b)
{
    return (vec)vpaddq_s32(vmull_s16(vget_low_s16(S16(a)), vget_low_s16(S16(b))),
                           vmull_high_s16(S16(a), S16(b)));
}

INLINE vec v_pack_even_odd(vec even, vec odd)
{
    return v_lo8(v_packus16(even, even), v_packus16(odd, odd));
}

INLINE vec v_load_bytes32(const void *from)
{
    return v_lo16(v_lo8((vec)vdupq_n_u32(*(const u32 *)from), v_zero()), v_zero());
}

INLINE vec v_narrow32(vec a, vec b, vec c, vec d)
{
    return v_packus16(vqmovn_high_s32(vqmovn_s32(S32(a)), S32(b)),
                      vqmovn_high_s32(vqmovn_s32(S32(c)), S32(d)));
}

INLINE void load_lanes(const void *from, vec *out, int count)
{
    for (int i = 0; i < count; i++)
        out[i] = v_load((const u8 *)from + 16 * i);
}

#define v_load2(from, out) load_lanes(from, out, 2)
#define v_load3(from, out) load_lanes(from, out, 3)
#define v_load4(from, out) load_lanes(from, out, 4)

INLINE void v_store2(void *to, vec a, vec b)
{
    v_store(to, a);
    v_store((u8 *)to + 16, b);
}

INLINE void v_store_lanes3(void *to, vec a, vec b, vec c)
{
    v_store2(to, a, b);
    v_store((u8 *)to + 32, c);
}

INLINE void v_load_bytes2(const void *from, vec out[2])
{
    uint8x16x2_t in = vld2q_u8(from);
    out[0] = in.val[0], out[1] = in.val[1];
}

INLINE void v_store_apart(u8 *even, u8 *odd, vec bytes)
{
    vst1_u8(even, vmovn_u16(U16(bytes)));
    vst1_u8(odd, vshrn_n_u16(U16(bytes), 8));
}

INLINE void v_load_words2(const void *from, vec out[2])
{
    uint16x8x2_t in = vld2q_u16(from);
    out[0] = (vec)in.val[0], out[1] = (vec)in.val[1];
}

INLINE void v_load_bytes3(const void *from, vec out[3])
{
    uint8x16x3_t in = vld3q_u8(from);
    out[0] = in.val[0], out[1] = in.val[1], out[2] = in.val[2];
}

INLINE void v_load_bytes4(const void *from, vec out[4])
{
    uint8x16x4_t in = vld4q_u8(from);
    out[0] = in.val[0], out[1] = in.val[1], out[2] = in.val[2], out[3] = in.val[3];
}

INLINE void v_load_words3(const void *from, vec out[3])
{
    uint16x8x3_t in = vld3q_u16(from);
    for (int i = 0; i < 3; i++)
        out[i] = (vec)in.val[i];
}

INLINE void v_load_words4(const void *from, vec out[4])
{
    uint16x8x4_t in = vld4q_u16(from);
    for (int i = 0; i < 4; i++)
        out[i] = (vec)in.val[i];
}

INLINE void v_store_bytes3(void *to, vec a, vec b, vec c)
{
    uint8x16x3_t out = {{a, b, c}};
    vst3q_u8(to, out);
}

INLINE void v_store_even_odd3(void *to, const vec even[3], const vec odd[3])
{
    v_store_bytes3(to, v_pack_even_odd(even[0], odd[0]), v_pack_even_odd(even[1], odd[1]),
                   v_pack_even_odd(even[2], odd[2]));
}

INLINE void v_store_bytes4(void *to, vec a, vec b, vec c, vec d)
{
    uint8x16x4_t out = {{a, b, c, d}};
    vst4q_u8(to, out);
}

INLINE void v_store_words3(void *to, vec a, vec b, vec c)
{
    uint16x8x3_t out = {{U16(a), U16(b), U16(c)}};
    vst3q_u16(to, out);
}

#define v_can_stream(to) 0
#define v_stream_lanes3 v_store_lanes3
#define v_stream_bytes3 v_store_bytes3
#define v_stream_words3 v_store_words3
#define v_stream_even_odd3 v_store_even_odd3
#define v_stream_bytes4 v_store_bytes4

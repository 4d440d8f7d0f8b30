/* The vector operations that AVX2 and AVX-512 spell alike. vector/README.md describes them all.
 * OP(name) is the intrinsic of that name at the register's width; BITS(name) is the bitwise one. */

#define v_zero() BITS(setzero)()
#define v_set16(value) OP(set1_epi16)((short)(value))
#define v_set32(value) OP(set1_epi32)(value)
#define v_and BITS(and)
#define v_or BITS(or)
#define v_xor BITS(xor)
#define v_add16 OP(add_epi16)
#define v_sub16 OP(sub_epi16)
#define v_adds16 OP(adds_epi16)
#define v_add32 OP(add_epi32)
#define v_shl16 OP(slli_epi16)
#define v_shr16 OP(srli_epi16)
#define v_sar16 OP(srai_epi16)
#define v_sar32 OP(srai_epi32)
#define v_shl16_by(value, count) OP(sll_epi16)(value, _mm_cvtsi32_si128(count))
#define v_shr16_by(value, count) OP(srl_epi16)(value, _mm_cvtsi32_si128(count))
#define v_mullo16 OP(mullo_epi16)
#define v_mulhi16 OP(mulhi_epu16)
#define v_mulhrs16 OP(mulhrs_epi16)
#define v_madd16 OP(madd_epi16)
#define v_load_half_raised(from) v_shl16(v_load_half(from), 8)
#define v_avg8 OP(avg_epu8)
#define v_avg16 OP(avg_epu16)
#define v_max16 OP(max_epi16)
#define v_minu16 OP(min_epu16)
#define v_packus16 OP(packus_epi16)
#define v_packus32 OP(packus_epi32)
#define v_shuffle8 OP(shuffle_epi8)
#define v_lo8 OP(unpacklo_epi8)
#define v_hi8 OP(unpackhi_epi8)
#define v_lo16 OP(unpacklo_epi16)
#define v_hi16 OP(unpackhi_epi16)
#define v_lo32 OP(unpacklo_epi32)
#define v_hi32 OP(unpackhi_epi32)
#define v_lo64 OP(unpacklo_epi64)
#define v_hi64 OP(unpackhi_epi64)
#define v_setf OP(set1_ps)
#define v_addf OP(add_ps)
#define v_mulf OP(mul_ps)
#define v_minf OP(min_ps)
#define v_storef OP(storeu_ps)
#define v_to_float OP(cvtepi32_ps)
#define v_truncate OP(cvttps_epi32)

#define LANE(...) v_broadcast(_mm_setr_epi8(__VA_ARGS__))

INLINE vec v_table(const void *sixteen_bytes)
{
    return v_broadcast(_mm_loadu_si128(sixteen_bytes));
}

INLINE vec v_pack_even_odd(vec even, vec odd)
{
    return v_shuffle8(v_packus16(even, odd),
                      LANE(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
}

/* `order` leaves 8 bytes of each channel together in a lane. */
INLINE void load_pairs(const void *from, vec order, vec out[2])
{
    vec in[2];
    v_load2(from, in);
    vec a = v_shuffle8(in[0], order), b = v_shuffle8(in[1], order);
    out[0] = v_lo64(a, b), out[1] = v_hi64(a, b);
}

INLINE void v_load_bytes2(const void *from, vec out[2])
{
    load_pairs(from, LANE(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15), out);
}

INLINE void v_store_apart(u8 *even, u8 *odd, vec bytes)
{
    store_halves(even, odd,
                 v_shuffle8(bytes, LANE(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15)));
}

INLINE void v_load_bytes3(const void *from, vec out[3])
{
    vec in[3];
    v_load3(from, in);
    out[0] = v_shuffle8(v_thirds8(in[0], in[2], in[1]),
                        LANE(0, 3, 6, 9, 12, 15, 2, 5, 8, 11, 14, 1, 4, 7, 10, 13));
    out[1] = v_shuffle8(v_thirds8(in[1], in[0], in[2]),
                        LANE(1, 4, 7, 10, 13, 0, 3, 6, 9, 12, 15, 2, 5, 8, 11, 14));
    out[2] = v_shuffle8(v_thirds8(in[2], in[1], in[0]),
                        LANE(2, 5, 8, 11, 14, 1, 4, 7, 10, 13, 0, 3, 6, 9, 12, 15));
}

#define v_store_bytes3(...) put_bytes3(__VA_ARGS__, 0)
#define v_store_words3(...) put_words3(__VA_ARGS__, 0)
#define v_store_even_odd3(...) put_even_odd3(__VA_ARGS__, 0)
#define v_store_bytes4(...) put_bytes4(__VA_ARGS__, 0)
#define v_stream_bytes3(...) put_bytes3(__VA_ARGS__, 1)
#define v_stream_words3(...) put_words3(__VA_ARGS__, 1)
#define v_stream_even_odd3(...) put_even_odd3(__VA_ARGS__, 1)
#define v_stream_bytes4(...) put_bytes4(__VA_ARGS__, 1)

/* `order` leaves 4 bytes of each channel together in a lane. */
INLINE void load_quarters(const void *from, vec order, vec out[4])
{
    vec in[4];
    v_load4(from, in);
    for (int i = 0; i < 4; i++)
        in[i] = v_shuffle8(in[i], order);
    vec ab = v_lo32(in[0], in[1]), cd = v_hi32(in[0], in[1]);
    vec ab_high = v_lo32(in[2], in[3]), cd_high = v_hi32(in[2], in[3]);
    out[0] = v_lo64(ab, ab_high), out[1] = v_hi64(ab, ab_high);
    out[2] = v_lo64(cd, cd_high), out[3] = v_hi64(cd, cd_high);
}

INLINE void v_load_bytes4(const void *from, vec out[4])
{
    load_quarters(from, LANE(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15), out);
}

INLINE void v_load_words4(const void *from, vec out[4])
{
    load_quarters(from, LANE(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15), out);
}

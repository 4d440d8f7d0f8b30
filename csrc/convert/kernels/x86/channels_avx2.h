/* Interleaves and splits channels with AVX2, where moves between lanes are dear. */

INLINE void put3(void *to, vec a, vec b, vec c, int streams)
{
    if (streams)
        stream3(to, a, b, c);
    else
        v_store3(to, a, b, c);
}

/* Three lanes of RGB hold each channel at 16 different places in a lane, because 3 and 16 share no
 * factor. So one shuffle for each channel and two blends for each lane do the interleaving. */
INLINE void put_bytes3(void *to, vec a, vec b, vec c, int streams)
{
    a = v_shuffle8(a, LANE(0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10, 5));
    b = v_shuffle8(b, LANE(5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15, 10));
    c = v_shuffle8(c, LANE(10, 5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14, 9, 4, 15));
    put3(to, v_thirds8(a, b, c), v_thirds8(b, c, a), v_thirds8(c, a, b), streams);
}

INLINE void v_load_words2(const void *from, vec out[2])
{
    load_pairs(from, LANE(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15), out);
}

INLINE void put_words3(void *to, vec a, vec b, vec c, int streams)
{
    a = v_shuffle8(a, LANE(0, 1, 6, 7, 12, 13, 2, 3, 8, 9, 14, 15, 4, 5, 10, 11));
    b = v_shuffle8(b, LANE(10, 11, 0, 1, 6, 7, 12, 13, 2, 3, 8, 9, 14, 15, 4, 5));
    c = v_shuffle8(c, LANE(4, 5, 10, 11, 0, 1, 6, 7, 12, 13, 2, 3, 8, 9, 14, 15));
    put3(to, v_thirds16(a, b, c), v_thirds16(c, a, b), v_thirds16(b, c, a), streams);
}

/* Two pixels are three words, and words blend faster than bytes. These are the shuffles of
 * v_store_words3 and of v_pack_even_odd in one. */
INLINE void put_even_odd3(void *to, const vec even[3], const vec odd[3], int streams)
{
    vec a = v_shuffle8(v_packus16(even[0], even[1]),
                       LANE(0, 8, 3, 11, 6, 14, 1, 9, 4, 12, 7, 15, 2, 10, 5, 13));
    vec b = v_shuffle8(v_packus16(even[2], odd[0]),
                       LANE(5, 13, 0, 8, 3, 11, 6, 14, 1, 9, 4, 12, 7, 15, 2, 10));
    vec c = v_shuffle8(v_packus16(odd[1], odd[2]),
                       LANE(2, 10, 5, 13, 0, 8, 3, 11, 6, 14, 1, 9, 4, 12, 7, 15));
    put3(to, v_thirds16(a, b, c), v_thirds16(c, a, b), v_thirds16(b, c, a), streams);
}

INLINE void v_load_words3(const void *from, vec out[3])
{
    vec in[3];
    v_load3(from, in);
    out[0] = v_shuffle8(v_thirds16(in[0], in[1], in[2]),
                        LANE(0, 1, 6, 7, 12, 13, 2, 3, 8, 9, 14, 15, 4, 5, 10, 11));
    out[1] = v_shuffle8(v_thirds16(in[2], in[0], in[1]),
                        LANE(2, 3, 8, 9, 14, 15, 4, 5, 10, 11, 0, 1, 6, 7, 12, 13));
    out[2] = v_shuffle8(v_thirds16(in[1], in[2], in[0]),
                        LANE(4, 5, 10, 11, 0, 1, 6, 7, 12, 13, 2, 3, 8, 9, 14, 15));
}

INLINE void put_bytes4(void *to, vec a, vec b, vec c, vec d, int streams)
{
    vec ab = v_lo8(a, b), cd = v_lo8(c, d), ab_high = v_hi8(a, b), cd_high = v_hi8(c, d);
    a = v_lo16(ab, cd), b = v_hi16(ab, cd);
    c = v_lo16(ab_high, cd_high), d = v_hi16(ab_high, cd_high);
    if (streams)
        stream4(to, a, b, c, d);
    else
        v_store4(to, a, b, c, d);
}

#define v_store_lanes3(...) put3(__VA_ARGS__, 0)
#define v_stream_lanes3(...) put3(__VA_ARGS__, 1)

/* Interleaves and splits channels with AVX-512, which moves any word to any place. Nothing here
 * streams, so `streams` is always 0. */

/* Vectors whose element i is f(i, ...). The compiler works them out. */
#define FOUR(f, i, ...)                                                                            \
    f(i, __VA_ARGS__), f(i + 1, __VA_ARGS__), f(i + 2, __VA_ARGS__), f(i + 3, __VA_ARGS__)
#define SIXTEEN(f, i, ...)                                                                         \
    FOUR(f, i, __VA_ARGS__), FOUR(f, i + 4, __VA_ARGS__), FOUR(f, i + 8, __VA_ARGS__),             \
        FOUR(f, i + 12, __VA_ARGS__)
#define WORDS_OF(f, ...)                                                                           \
    v_load(((const short[]){SIXTEEN(f, 0, __VA_ARGS__), SIXTEEN(f, 16, __VA_ARGS__)}))
#define QUADS_OF(f, ...) v_load(((const int[]){SIXTEEN(f, 0, __VA_ARGS__)}))

INLINE short every(int i, int step, int first)
{
    return (short)(first + step * i);
}

/* Where word i of an interleaved part is among three channels of 32 words. */
INLINE short in_channels(int i, int part)
{
    return (short)((32 * part + i) % 3 * 32 + (32 * part + i) / 3);
}

/* Any 32 of the 96 words of a, b and c. `of_c` marks the picks from 64 on. */
INLINE vec pick_words(vec a, vec b, vec c, vec picks, __mmask32 of_c)
{
    return _mm512_mask_permutexvar_epi16(_mm512_permutex2var_epi16(a, picks, b), of_c, picks, c);
}

INLINE void v_load_words2(const void *from, vec out[2])
{
    const vec a = v_load(from), b = v_load((const u8 *)from + 64);
    out[0] = _mm512_permutex2var_epi16(a, WORDS_OF(every, 2, 0), b);
    out[1] = _mm512_permutex2var_epi16(a, WORDS_OF(every, 2, 1), b);
}

INLINE void v_load_words3(const void *from, vec out[3])
{
    const u8 *at = from;
    const vec a = v_load(at), b = v_load(at + 64), c = v_load(at + 128);
    out[0] = pick_words(a, b, c, WORDS_OF(every, 3, 0), 0xffc00000);
    out[1] = pick_words(a, b, c, WORDS_OF(every, 3, 1), 0xffe00000);
    out[2] = pick_words(a, b, c, WORDS_OF(every, 3, 2), 0xffe00000);
}

INLINE void put_words3(void *to, vec a, vec b, vec c, int streams)
{
    (void)streams;
    v_store(to, pick_words(a, b, c, WORDS_OF(in_channels, 0), 0x24924924));
    v_store((u8 *)to + 64, pick_words(a, b, c, WORDS_OF(in_channels, 1), 0x49249249));
    v_store((u8 *)to + 128, pick_words(a, b, c, WORDS_OF(in_channels, 2), 0x92492492));
}

/* The first byte of each word of `a`, and the second of `b`. */
INLINE vec first_and_second(vec a, vec b)
{
    return _mm512_ternarylogic_epi32(a, b, v_set16(0xff), 0xe4);
}

/* Two pixels are three words. */
INLINE void put_bytes3(void *to, vec a, vec b, vec c, int streams)
{
    put_words3(to, first_and_second(a, v_shl16(b, 8)), first_and_second(c, a),
               first_and_second(v_shr16(b, 8), c), streams);
}

INLINE void put_even_odd3(void *to, const vec even[3], const vec odd[3], int streams)
{
    put_words3(to, v_pack_even_odd(even[0], even[1]), v_pack_even_odd(even[2], odd[0]),
               v_pack_even_odd(odd[1], odd[2]), streams);
}

/* Zipping twice takes a quarter of each lane, so each lane is first given every fourth quarter. */
INLINE void put_bytes4(void *to, vec a, vec b, vec c, vec d, int streams)
{
    (void)streams;
    const vec spread = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    a = _mm512_permutexvar_epi32(spread, a), b = _mm512_permutexvar_epi32(spread, b);
    c = _mm512_permutexvar_epi32(spread, c), d = _mm512_permutexvar_epi32(spread, d);
    const vec ab = v_lo8(a, b), cd = v_lo8(c, d), ab_high = v_hi8(a, b), cd_high = v_hi8(c, d);
    v_store(to, v_lo16(ab, cd));
    v_store((u8 *)to + 64, v_hi16(ab, cd));
    v_store((u8 *)to + 128, v_lo16(ab_high, cd_high));
    v_store((u8 *)to + 192, v_hi16(ab_high, cd_high));
}

/* The 32-bit unit at which lane i / 4 of `part` finds four pixels of `size` bytes, counted from
 * the vector in which that part starts. */
INLINE int of_four_pixels(int i, int part, int size)
{
    return 4 * size * part % 16 + i / 4 * size + i % 4;
}

/* Where unit i of `part` is in two vectors of which each lane holds three. */
INLINE int without_fourths(int i, int part)
{
    return (4 * part + i) / 3 * 4 + (4 * part + i) % 3;
}

/* 64 pixels of `size` bytes become pixels of three. `order` does that to four in a lane. */
INLINE void reorder_pixels(u8 *to, const u8 *from, int size, vec order)
{
    vec in[4], out[4];
    for (int i = 0; i < size; i++)
        in[i] = v_load(from + 64 * i);
    for (int i = 0; i < 4; i++) {
        const int first = size * i / 4, last = (size * (i + 1) - 1) / 4;
        const vec picks = QUADS_OF(of_four_pixels, i, size);
        out[i] = size == 4 ? in[i] : _mm512_permutex2var_epi32(in[first], picks, in[last]);
        out[i] = v_shuffle8(out[i], order);
    }
    for (int i = 0; i < 3; i++)
        v_store(to + 64 * i,
                _mm512_permutex2var_epi32(out[i], QUADS_OF(without_fourths, i), out[i + 1]));
}

/* The vector operations that only the Bayer kernels need, beside those of vector/README.md. */
#include "../operators.h"

#ifdef VEC
#ifdef __aarch64__
#define larger_floats vmaxq_f32
#else
#define larger_floats OP(max_ps)
#endif

/* The first halves of all the lanes, then the second halves. It puts a pack's results in order. */
INLINE vec halves_gathered(vec value)
{
#if VEC == 64
    return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), value);
#elif VEC == 32
    return _mm256_permute4x64_epi64(value, 0xd8);
#else
    return value;
#endif
}

/* Lanes that hold four even words and then four odd ones, in the order of their pixels. */
INLINE vec zipped(vec words)
{
    return v_shuffle8(words, LANE(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
}

/* Part 0 or 1 of a row whose lanes lie in `a` and `b` by turns, zipped. */
INLINE vec zipped_part(vec a, vec b, int part)
{
    _Alignas(VEC) u8 both[2][VEC];
    v_store2(both, zipped(a), zipped(b));
    return v_load(both[part]);
}

/* Writes three channels of 16 bits, interleaved. Each lies in `count` vectors, whose lanes take
 * turns and have yet to be zipped. */
INLINE void write_unzipped3(u8 *to, int streams, vec in[2][3], int count)
{
#if VEC == 32
    /* As v_store_words3, with the zip folded into its shuffles, and no moves between lanes. */
    vec out[6];
    for (int i = 0; i < count; i++) {
        vec a = v_shuffle8(in[i][0], LANE(0, 1, 10, 11, 6, 7, 8, 9, 4, 5, 14, 15, 2, 3, 12, 13));
        vec b = v_shuffle8(in[i][1], LANE(12, 13, 0, 1, 10, 11, 6, 7, 8, 9, 4, 5, 14, 15, 2, 3));
        vec c = v_shuffle8(in[i][2], LANE(2, 3, 12, 13, 0, 1, 10, 11, 6, 7, 8, 9, 4, 5, 14, 15));
        out[3 * i] = v_thirds16(a, b, c);
        out[3 * i + 1] = v_thirds16(c, a, b);
        out[3 * i + 2] = v_thirds16(b, c, a);
    }
    if (streams && v_can_stream(to)) {
        store_lanes(to, out, 3 * count, 1);
    } else {
        v_prefetch(to, 3 * count * VEC);
        store_lanes(to, out, 3 * count, 0);
    }
#else
    for (int i = 0; i < count; i++) {
        vec out[3];
        for (int c = 0; c < 3; c++)
            out[c] = count == 1 ? zipped(in[0][c]) : zipped_part(in[0][c], in[1][c], i);
        V_WRITE(words3, streams, to + 3 * i * VEC, 3 * VEC, out[0], out[1], out[2]);
    }
#endif
}
#endif

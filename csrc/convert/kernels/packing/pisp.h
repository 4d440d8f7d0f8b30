/* The compressed raw formats of the Raspberry Pi's PiSP, to 16 bits. Both are decoded in units of
 * 16, which keeps every step within a signed word. */

/* The offset that libcamera has the PiSP take off before it compresses. */
enum { PISP_OFFSET = 2048 / 16 };

INLINE int16_t larger(int16_t a, int16_t b)
{
    return a > b ? a : b;
}

INLINE uint16_t pisp_sample(int16_t sixteenths)
{
    return sixteenths >= 4096 - PISP_OFFSET ? 65535 : (uint16_t)((sixteenths + PISP_OFFSET) * 16);
}

/* Mode 2: a byte for each sample, on a curve of six straight pieces. */
KERNEL(pisp_curve)
{
    const u8 *in = row->in[0];
    u16 *out = row->out[0];
    INDEPENDENT
    for (ptrdiff_t x = from, end = row->width; x < end; x++) {
        const int16_t code = in[x];
        int16_t value = code;
        for (int piece = 1; piece < 6; piece++)
            value = larger(value, (int16_t)((code - (4 << piece)) * (1 << piece)));
        out[x] = pisp_sample(value);
    }
}

/* For each quantisation of mode 1, padded to a lane: the size of a step, the value past which it
 * doubles, and the code from which neighbours are no longer coded relative to each other. */
static const uint16_t pisp_scales[8] = {1, 4, 8, 16}, pisp_knees[8] = {320, 8192, 8192, 1504},
                      pisp_caps[8] = {1024, 1024, 384};

/* The four codes in a word of mode 1. Its lowest two bits say how finely they are quantised. */
INLINE void pisp_codes(uint32_t word, int codes[4])
{
    const int mode = word & 3, base = word >> 2 & 511, step = word >> 11 & 127;
    if (mode == 3) {
        for (int i = 0; i < 2; i++) {
            const int half = word >> (2 + 15 * i) & 0x7fff;
            codes[2 * i] = half % 16 + half / 256 / 11 * 16;
            codes[2 * i + 1] = half / 16 % 176;
        }
        return;
    }
    const int most = pisp_caps[mode], is_bright = base >= most;
    codes[1] = is_bright ? base : base + clamp_int(64 - step, 0, 64);
    codes[2] = is_bright ? 384 + step : base + clamp_int(step - 64, 0, 64);
    codes[0] = clamp_int(codes[1] - 64, 0, most) + (int)(word >> 18 & 127);
    codes[3] = clamp_int(codes[2] - 64, 0, most) + (int)(word >> 25);
}

/* Mode 1: two words for eight samples, the first for the even ones and the second for the odd. */
KERNEL(pisp_deltas)
{
    const u32 *in = row->in[0];
    u16 *out = row->out[0];
    for (int x = from; x < row->width; x += 8)
        for (int odd = 0; odd < 2; odd++) {
            const uint32_t word = in[x / 4 + odd];
            int codes[4];
            pisp_codes(word, codes);
            for (int i = 0; i < 4; i++) {
                const int value = codes[i] * pisp_scales[word & 3];
                out[x + 2 * i + odd] = pisp_sample(
                    larger((int16_t)value, (int16_t)(2 * value - pisp_knees[word & 3])));
            }
        }
}

#ifdef VEC
INLINE vecw chosen(vecs condition, vecw yes, vecw no)
{
    return no ^ ((yes ^ no) & (vecw)condition);
}

INLINE vecw larger_words(vecw a, vecw b)
{
    return (vecw)v_max16((vec)a, (vec)b);
}

INLINE vecw smaller_words(vecw a, vecw b)
{
    return (vecw)v_minu16((vec)a, (vec)b);
}

/* An element of `low` and the same one of `high` are the halves of a word, so a lane decodes eight
 * words at once. All modes are worked out, and each word keeps the results of its own. */
INLINE void pisp_block(vecw low, vecw high, vec samples[4])
{
    const vecw zero = {0}, mode = low & 3, base = low >> 2 & 511;
    const vecw step = (low >> 11 | high << 5) & 127;
    const vec entry = (vec)(mode * 0x0202 + 0x0100);
    const vecw scale = (vecw)v_shuffle8(v_table(pisp_scales), entry);
    const vecw knee = (vecw)v_shuffle8(v_table(pisp_knees), entry);
    const vecw most = (vecw)v_shuffle8(v_table(pisp_caps), entry);
    const vecs is_bright = (vecs)base >= (vecs)most;
    vecw codes[4];
    codes[1] = base + (larger_words(64 - step, zero) & ~(vecw)is_bright);
    codes[2] = chosen(is_bright, 384 + step, base + larger_words(step - 64, zero));
    codes[0] = smaller_words(larger_words(codes[1] - 64, zero), most) + (high >> 2 & 127);
    codes[3] = smaller_words(larger_words(codes[2] - 64, zero), most) + (high >> 9);
    const vecw halves[2] = {(low >> 2 | high << 14) & 0x7fff, high >> 1};
    for (int i = 0; i < 2; i++) {
        const vecw sixteens = (halves[i] >> 8) * 187 >> 11; /* divides by 11 */
        codes[2 * i] = chosen(mode == 3, (halves[i] & 15) + (sixteens << 4), codes[2 * i]);
        codes[2 * i + 1] = chosen(mode == 3, (halves[i] >> 4) - sixteens * 176, codes[2 * i + 1]);
    }
    for (int i = 0; i < 4; i++) {
        vecw value = codes[i] * scale;
        value = larger_words(value, value + value - knee) + PISP_OFFSET;
        samples[i] = (vec)(value << 4 | (vecw)((vecs)value > 4095));
    }
}

VECTOR_KERNEL(pisp_deltas)
{
    const vec order = LANE(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    const u8 *in = row->in[0];
    u16 *out = row->out[0];
    const int count = (row->width + 7) / 8 * 8;
    FOR_BLOCKS (x, count, 2 * VEC) {
        vec words[2], samples[4];
        v_prefetch(in + x, 2 * VEC);
        v_load2(in + x, words);
        const vec a = v_shuffle8(words[0], order), b = v_shuffle8(words[1], order);
        pisp_block((vecw)v_lo64(a, b), (vecw)v_hi64(a, b), samples);
        /* Each vector has one pair of pixels from each of four groups. */
        const vec front[2] = {v_lo32(samples[0], samples[1]), v_hi32(samples[0], samples[1])};
        const vec back[2] = {v_lo32(samples[2], samples[3]), v_hi32(samples[2], samples[3])};
        for (int i = 0; i < 2; i++) {
            v_store_spaced(out + x + 16 * i, 64, v_lo64(front[i], back[i]));
            v_store_spaced(out + x + 16 * i + 8, 64, v_hi64(front[i], back[i]));
        }
    }
    return blocks_done(count, 2 * VEC);
}
#endif

/* The last stage: split rows to R, G and B, planar or interleaved. A vector holds one pixel of each
 * of many pairs, so the even and the odd pixels meet only as they are stored. */

/* An interleaved target is the bytes in a pixel. */
enum { PLANAR8 = 1, PLANAR16 = 2, RGB3 = 3, RGB4 = 4, RGB6 = 6 };

INLINE int is_deep(int target)
{
    return target == PLANAR16 || target == RGB6;
}

/* Code that many kernels call, and that is too large to copy into each. */
#ifdef __clang__
#define SHARED __attribute__((noinline)) static
#else
#define SHARED __attribute__((noinline, noclone)) static
#endif
#define NOT_UNROLLED _Pragma("GCC unroll 1")

/* The portable kernels take a run of pairs through several simple loops, each of which the compiler
 * can vectorise. */
enum { RUN = 128 };

typedef struct {
    float floats[2][3][RUN];
    uint16_t words[2][3][RUN];
} run;

INLINE void filter_run(const window *in, int first, int count, int method, int kind, int site,
                       run *out)
{
    const int dropped = in->mixes ? 0 : FRACTION_BITS;
    INDEPENDENT
    for (ptrdiff_t i = 0; i < count; i++) {
        int ints[2][3];
        float floats[2][3];
        if (kind == FLOATS)
            filter_float(method, kind, in, first + i, site, floats);
        else if (kind == FIXED)
            filter_fixed(method, FLOATS, in, first + i, site, ints);
        else
            filter_int(method, kind, in, first + i, site, ints);
        for (int k = 0; k < 6; k++) {
            const int s = k / 3, c = k % 3;
            if (kind == FLOATS)
                out->floats[s][c][i] = floats[s][c];
            else if (kind == FIXED)
                out->floats[s][c][i] = (float)(ints[s][c] >> dropped);
            else
                out->words[s][c][i] = kind == WORDS ? ints[s][c] : clamp_int(ints[s][c], 0, 255);
        }
    }
}

SHARED void round_run(const window *in, int count, float top, run *restrict pairs)
{
    NOT_UNROLLED
    for (int k = 0; k < 6; k++) {
        float (*floats)[RUN] = pairs->floats[k / 3];
        uint16_t *words = pairs->words[k / 3][k % 3];
        for (int i = 0; i < count; i++) {
            const float colors[3] = {floats[0][i], floats[1][i], floats[2][i]};
            float value = in->mixes ? MIXED(in->matrix[k % 3], colors) : floats[k % 3][i];
            words[i] = (uint16_t)clamp_float(value, top);
        }
    }
}

/* Writes one colour of `count` pixels. */
#define STORE_RUN(type, out, step, even, odd)                                                      \
    do {                                                                                           \
        for (ptrdiff_t i = 0; i < count / 2; i++) {                                                \
            ((type *)(out))[2 * i * (step)] = (type)(even)[i];                                     \
            ((type *)(out))[(2 * i + 1) * (step)] = (type)(odd)[i];                                \
        }                                                                                          \
        if (count % 2)                                                                             \
            ((type *)(out))[(count - 1) * (step)] = (type)(even)[count / 2];                       \
    } while (0)

/* `x` and `count` are in pixels. */
SHARED void store_run(const vk_row *row, int x, int count, int target, int swap,
                      const run *restrict pairs)
{
    const int size = is_deep(target) ? 2 : 1, step = target / size;
    if (target == RGB4)
        memset((u8 *)row->out[0] + 4 * x, 255, 4 * (size_t)count);
    NOT_UNROLLED
    for (int c = 0; c < 3; c++) {
        const uint16_t *even = pairs->words[0][swap ? 2 - c : c];
        const uint16_t *odd = pairs->words[1][swap ? 2 - c : c];
        u8 *out = (step == 1 ? (u8 *)row->out[c] : (u8 *)row->out[0] + size * c) + target * x;
        if (size == 2)
            STORE_RUN(u16, out, step, even, odd);
        else
            STORE_RUN(u8, out, step, even, odd);
    }
}

INLINE void interpolate_portable(const vk_row *row, int from, int method, int kind, int target)
{
    const window in = window_of(row, method, kind);
    run pairs;
    for (int x = from; x < row->width; x += 2 * RUN) {
        const int count = min_int(2 * RUN, row->width - x);
        if (in.site)
            filter_run(&in, x / 2, (count + 1) / 2, method, kind, 1, &pairs);
        else
            filter_run(&in, x / 2, (count + 1) / 2, method, kind, 0, &pairs);
        if (is_wide(kind))
            round_run(&in, (count + 1) / 2, is_deep(target) ? 65535 : 255, &pairs);
        store_run(row, x, count, target, in.swap, &pairs);
    }
}

#ifdef VEC
typedef struct {
    u8 *rows[3];
    int streams;
} destination;

/* VEC / 4 pairs from wide rows, as 32-bit values. */
INLINE void wide_block(const window *in, ptrdiff_t i, int method, int kind, int site, int target,
                       vec pairs[2][3])
{
    vecf floats[2][3];
    veci fixed[2][3];
    if (kind == FLOATS)
        filter_floats(method, kind, in, i, site, floats);
    else if (in->mixes)
        filter_fixeds(method, FLOATS, in, i, site, fixed);
    else
        filter_fixeds(method, FIXED, in, i, site, fixed);
    const vecf top = v_setf(is_deep(target) ? 65535 : 255);
    if (!in->mixes) {
        for (int s = 0; s < 2; s++)
            for (int c = 0; c < 3; c++)
                pairs[s][c] = kind == FIXED ? (vec)fixed[s][c] : v_truncate(floats[s][c]);
        return;
    }
    for (int s = 0; s < 2; s++) {
        for (int c = 0; kind == FIXED && c < 3; c++)
            floats[s][c] = v_to_float((vec)fixed[s][c]);
        for (int c = 0; c < 3; c++)
            pairs[s][c] = v_truncate(v_minf(MIXED(in->matrix[c], floats[s]), top));
    }
}

INLINE void store_deep(const destination *to, ptrdiff_t x, int kind, int target, const vec even[3],
                       const vec odd[3])
{
    vec words[2][3];
    for (int c = 0; c < 3; c++) {
        words[0][c] = kind == WORDS ? v_lo64(even[c], odd[c]) : v_packus32(even[c], odd[c]);
        words[1][c] = v_hi64(even[c], odd[c]);
        if (target == PLANAR16 && kind == WORDS)
            v_store2(to->rows[c] + 2 * x, v_lo16(even[c], odd[c]), v_hi16(even[c], odd[c]));
        else if (target == PLANAR16)
            v_store(to->rows[c] + 2 * x, zipped(words[0][c]));
    }
    if (target == RGB6)
        write_unzipped3(to->rows[0] + 6 * x, to->streams, words, kind == WORDS ? 2 : 1);
}

/* The pairs' colours are words, or 32-bit values if they go from wide rows to 16 bits. `first` is
 * the colour that is stored first. */
INLINE void store_pairs(const destination *to, ptrdiff_t x, int kind, int target, vec pairs[2][3],
                        int first)
{
    const vec even[3] = {pairs[0][first], pairs[0][1], pairs[0][2 - first]};
    const vec odd[3] = {pairs[1][first], pairs[1][1], pairs[1][2 - first]};
    vec bytes[3];
    for (int c = 0; c < 3; c++)
        bytes[c] = v_pack_even_odd(even[c], odd[c]);
    if (is_deep(target)) {
        store_deep(to, x, kind, target, even, odd);
    } else if (target == RGB3) {
        V_WRITE(even_odd3, to->streams, to->rows[0] + 3 * x, 3 * VEC, even, odd);
    } else if (target == RGB4) {
        V_WRITE(bytes4, to->streams, to->rows[0] + 4 * x, 4 * VEC, bytes[0], bytes[1], bytes[2],
                v_set16(0xffff));
    } else {
        for (int c = 0; c < 3; c++)
            v_store(to->rows[c] + x, bytes[c]);
    }
}

INLINE void interpolate_block(const window *in, const destination *to, ptrdiff_t i, int method,
                              int kind, int target, int site)
{
    vec pairs[2][3], more[2][3];
    if (!is_wide(kind)) {
        vecw words[2][3];
        filter_words(method, kind, in, i, site, words);
        for (int k = 0; k < 6; k++)
            pairs[k / 3][k % 3] = (vec)words[k / 3][k % 3];
    } else {
        wide_block(in, i, method, kind, site, target, pairs);
    }
    if (is_wide(kind) && !is_deep(target)) {
        wide_block(in, i + VEC / 4, method, kind, site, target, more);
        for (int k = 0; k < 6; k++)
            pairs[k / 3][k % 3] =
                halves_gathered(v_packus32(pairs[k / 3][k % 3], more[k / 3][k % 3]));
    }
    if (in->swap)
        store_pairs(to, 2 * i, kind, target, pairs, 2);
    else
        store_pairs(to, 2 * i, kind, target, pairs, 0);
}

INLINE int interpolate_vector(const vk_row *row, int method, int kind, int target)
{
    const window in = window_of(row, method, kind);
    const int size = is_wide(kind) && is_deep(target) ? VEC / 4 : VEC / 2;
    const int count = row->width / 2, is_planar = target <= PLANAR16;
    const destination to = {{row->out[0], row->out[is_planar], row->out[2 * is_planar]},
                            row->streams};
    if (in.site) {
        FOR_BLOCKS (i, count, size)
            interpolate_block(&in, &to, i, method, kind, target, 1);
    } else {
        FOR_BLOCKS (i, count, size)
            interpolate_block(&in, &to, i, method, kind, target, 0);
    }
    return 2 * blocks_done(count, size);
}
#endif

/* Each way to interpolate: its name, method and kind of row, and its inputs. */
#define TO_8_BITS(X)                                                                               \
    X(fast_bytes, FAST, BYTES, "2 2 2")                                                            \
    X(good_bytes, GOOD, BYTES, "2 2 2 2 2")                                                        \
    X(fast_quarters, FAST, QUARTERS, "2 2 2")                                                      \
    X(good_quarters, GOOD, QUARTERS, "2 2 2 2 2")
#define TO_16_BITS(X) X(fast_words, FAST, WORDS, "2 2 2")
#define TO_EITHER(X)                                                                               \
    X(fast_fixed, FAST, FIXED, "4 4 4")                                                            \
    X(good_fixed, GOOD, FIXED, "4 4 4 4 4")                                                        \
    X(best_floats, BEST, FLOATS, "2 2 2 4")

#define SHALLOW_TARGETS(X, ...)                                                                    \
    X(planar8, PLANAR8, "1 1 1", __VA_ARGS__)                                                      \
    X(rgb3, RGB3, "3", __VA_ARGS__) X(rgb4, RGB4, "4", __VA_ARGS__)
#define DEEP_TARGETS(X, ...)                                                                       \
    X(planar16, PLANAR16, "2 2 2", __VA_ARGS__) X(rgb6, RGB6, "6", __VA_ARGS__)

/* All the targets of a way share its portable code. */
#define PORTABLE_WAY(name, method, kind, inputs)                                                   \
    SHARED void name##_run(const vk_row *row, int from, int target)                                \
    {                                                                                              \
        interpolate_portable(row, from, method, kind, target);                                     \
    }
#define INTERPOLATOR(to, target, outputs, name, method, kind, inputs)                              \
    KERNEL(bayer_##name##_##to)                                                                    \
    {                                                                                              \
        name##_run(row, from, target);                                                             \
    }                                                                                              \
    IF_VECTOR(VECTOR_KERNEL(bayer_##name##_##to) {                                                 \
        return interpolate_vector(row, method, kind, target);                                      \
    })
#define SHALLOW_INTERPOLATORS(...) SHALLOW_TARGETS(INTERPOLATOR, __VA_ARGS__)
#define DEEP_INTERPOLATORS(...) DEEP_TARGETS(INTERPOLATOR, __VA_ARGS__)

/* clang-format off */
TO_8_BITS(PORTABLE_WAY) TO_16_BITS(PORTABLE_WAY) TO_EITHER(PORTABLE_WAY)
TO_8_BITS(SHALLOW_INTERPOLATORS) TO_EITHER(SHALLOW_INTERPOLATORS)
TO_16_BITS(DEEP_INTERPOLATORS) TO_EITHER(DEEP_INTERPOLATORS)
    /* clang-format on */

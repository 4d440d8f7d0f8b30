/* The last stage: split rows to R, G and B, planar or interleaved.
 *
 * Narrow rows hold words of 10 bits. Wide rows hold floats, already in 16ths of the output's
 * levels and with the half that rounds. A vector holds one pixel of each of many pairs. */

enum { FAST, GOOD };

/* An interleaved target is the bytes in a pixel. */
enum { PLANAR8 = 1, PLANAR16 = 2, RGB3 = 3, RGB4 = 4, RGB6 = 6 };

typedef struct {
    const void *rows[5]; /* at their first even samples */
    ptrdiff_t half;
    int site, swap;
} window;

INLINE window window_of(const vk_row *row, int method)
{
    const vk_bayer *p = row->params;
    window in = {
        .half = row->in_width / 2, .site = (p->site ^ row->y) & 1, .swap = (p->swap ^ row->y) & 1};
    for (int r = 0; r < (method == GOOD ? 5 : 3); r++)
        in.rows[r] = (const u8 *)row->in[r] + VK_BAYER_MARGIN;
    return in;
}

#define NUMBER int
#define SAMPLE u16
#define LOAD(address) (*(address))
#define NAMED(name) name##_word
#include "filters.h"

#define NUMBER float
#define SAMPLE f32
#define LOAD(address) (*(address))
#define NAMED(name) name##_float
#include "filters.h"

/* The portable kernels filter a run of pixels and then store it, as the compiler can vectorise
 * each of those loops but not both in one. */
enum { RUN = 256 };

INLINE void filter_run(const window *in, int x, int count, int method, int is_wide, int site,
                       int scale, int top, uint16_t colors[3][RUN])
{
    INDEPENDENT
    for (int i = 0; i < (count + 1) / 2; i++) {
        int words[2][3];
        float floats[2][3];
        if (is_wide)
            filter_float(method, in, x / 2 + i, site, floats);
        else
            filter_word(method, in, x / 2 + i, site, words);
        for (int c = 0; c < 3; c++)
            for (int s = 0; s < 2; s++) {
                int value =
                    is_wide ? clamp_float(floats[s][c], (float)top)
                            : clamp_int((mulhrs((int16_t)words[s][c], scale) + 16) >> 5, 0, 255);
                colors[c][2 * i + s] = (uint16_t)value;
            }
    }
}

#define STORE_INTERLEAVED(type, channels)                                                          \
    for (int i = 0; i < count; i++)                                                                \
        for (int c = 0; c < (channels); c++)                                                       \
            ((type *)out)[(channels) * (x + i) + c] = (type)(c < 3 ? colors[c][i] : 255);

static void store_run(const vk_row *row, int x, int count, int target, const uint16_t *first,
                      const uint16_t *green, const uint16_t *third)
{
    const uint16_t *colors[3] = {first, green, third};
    void *restrict out = row->out[0];
    if (target == RGB3) {
        STORE_INTERLEAVED(u8, 3)
    } else if (target == RGB4) {
        STORE_INTERLEAVED(u8, 4)
    } else if (target == RGB6) {
        STORE_INTERLEAVED(u16, 3)
    } else {
        for (int c = 0; c < 3; c++) {
            u8 *plane = (u8 *)row->out[c] + target * x;
            if (target == PLANAR16)
                memcpy(plane, colors[c], 2 * (size_t)count);
            else
                for (int i = 0; i < count; i++)
                    plane[i] = (u8)colors[c][i];
        }
    }
}

INLINE void interpolate_portable(const vk_row *row, int from, int method, int is_wide, int target)
{
    const window in = window_of(row, method);
    const int16_t scale = ((const vk_bayer *)row->params)->scale;
    const int top = target == PLANAR16 || target == RGB6 ? 65535 : 255;
    uint16_t colors[3][RUN];
    for (int x = from; x < row->width; x += RUN) {
        int count = min_int(RUN, row->width - x);
        if (in.site)
            filter_run(&in, x, count, method, is_wide, 1, scale, top, colors);
        else
            filter_run(&in, x, count, method, is_wide, 0, scale, top, colors);
        store_run(row, x, count, target, colors[2 * in.swap], colors[1], colors[2 * !in.swap]);
    }
}

#ifdef VEC
#define NUMBER vecw
#define SAMPLE u16
#define LOAD(address) ((vecw)v_load(address))
#define NAMED(name) name##_words
#include "filters.h"

#define NUMBER vecf
#define SAMPLE f32
#define LOAD(address) ((vecf)v_load(address))
#define NAMED(name) name##_floats
#include "filters.h"

/* VEC / 2 pixels from wide rows, as words. */
INLINE void wide_block(const window *in, int x, int method, int site, vec colors[3])
{
    vecf sums[2][3];
    filter_floats(method, in, x >> 1, site, sums);
    for (int c = 0; c < 3; c++)
        colors[c] = v_pack_even_odd32(v_truncate(sums[0][c]), v_truncate(sums[1][c]));
}

/* VEC pixels from narrow rows, as bytes. */
INLINE void narrow_block(const window *in, int x, int method, int site, vec scale, vec colors[3])
{
    vecw sums[2][3];
    filter_words(method, in, x >> 1, site, sums);
    for (int c = 0; c < 3; c++) {
        vec levels[2];
        for (int s = 0; s < 2; s++)
            levels[s] = v_mulhrs16(v_mulhrs16((vec)sums[s][c], scale), v_set16(1024));
        colors[c] = v_pack_even_odd(levels[0], levels[1]);
    }
}

INLINE void store_block(u8 *const out[3], ptrdiff_t x, int target, vec a, vec b, vec c)
{
    u8 *to = out[0] + target * x;
    if (target == RGB3) {
        v_prefetch(to, 3 * VEC);
        v_store_bytes3(to, a, b, c);
    } else if (target == RGB4) {
        v_prefetch(to, 4 * VEC);
        v_store_bytes4(to, a, b, c, v_set16(0xffff));
    } else if (target == RGB6) {
        v_prefetch(to, 3 * VEC);
        v_store_words3(to, a, b, c);
    } else {
        v_store(to, a);
        v_store(out[1] + target * x, b);
        v_store(out[2] + target * x, c);
    }
}

INLINE int interpolate_blocks(const vk_row *row, int method, int is_wide, int is_deep, int target,
                              int site)
{
    const window in = window_of(row, method);
    const vec scale = v_set16(((const vk_bayer *)row->params)->scale);
    const int size = is_deep ? VEC / 2 : VEC, is_planar = target <= PLANAR16;
    u8 *const out[3] = {row->out[0], row->out[is_planar], row->out[2 * is_planar]};
    FOR_BLOCKS (x, row->width & ~1, size) {
        vec colors[3], more[3];
        if (is_wide)
            wide_block(&in, x, method, site, colors);
        else
            narrow_block(&in, x, method, site, scale, colors);
        if (is_wide && !is_deep) {
            wide_block(&in, x + VEC / 2, method, site, more);
            for (int c = 0; c < 3; c++)
                colors[c] = v_narrow16(colors[c], more[c]);
        }
        if (in.swap)
            store_block(out, x, target, colors[2], colors[1], colors[0]);
        else
            store_block(out, x, target, colors[0], colors[1], colors[2]);
    }
    return blocks_done(row->width & ~1, size);
}

INLINE int interpolate_vector(const vk_row *row, int method, int is_wide, int target)
{
    const int is_deep = target == PLANAR16 || target == RGB6;
    return window_of(row, method).site
               ? interpolate_blocks(row, method, is_wide, is_deep, target, 1)
               : interpolate_blocks(row, method, is_wide, is_deep, target, 0);
}
#endif

/* Each method: its name, its constant, whether its rows are wide, and its inputs. */
#define NARROW_METHODS(X) X(fast_narrow, FAST, 0, "2 2 2") X(good_narrow, GOOD, 0, "2 2 2 2 2")
#define WIDE_METHODS(X) X(fast_wide, FAST, 1, "4 4 4") X(good_wide, GOOD, 1, "4 4 4 4 4")

#define SHALLOW_TARGETS(X, ...)                                                                    \
    X(planar8, PLANAR8, "1 1 1", __VA_ARGS__)                                                      \
    X(rgb3, RGB3, "3", __VA_ARGS__) X(rgb4, RGB4, "4", __VA_ARGS__)
#define DEEP_TARGETS(X, ...)                                                                       \
    X(planar16, PLANAR16, "2 2 2", __VA_ARGS__) X(rgb6, RGB6, "6", __VA_ARGS__)

/* All the targets of a method share its portable code, which is large once vectorised. */
#define PORTABLE_METHOD(name, method, is_wide, inputs)                                             \
    __attribute__((noinline)) static void name(const vk_row *row, int from, int target)            \
    {                                                                                              \
        interpolate_portable(row, from, method, is_wide, target);                                  \
    }
#define INTERPOLATOR(to, target, outputs, name, method, is_wide, inputs)                           \
    KERNEL(bayer_##name##_##to)                                                                    \
    {                                                                                              \
        name(row, from, target);                                                                   \
    }                                                                                              \
    IF_VECTOR(VECTOR_KERNEL(bayer_##name##_##to) {                                                 \
        return interpolate_vector(row, method, is_wide, target);                                   \
    })
#define SHALLOW_INTERPOLATORS(...)                                                                 \
    PORTABLE_METHOD(__VA_ARGS__) SHALLOW_TARGETS(INTERPOLATOR, __VA_ARGS__)
#define DEEP_INTERPOLATORS(...) DEEP_TARGETS(INTERPOLATOR, __VA_ARGS__)

NARROW_METHODS(SHALLOW_INTERPOLATORS)
WIDE_METHODS(SHALLOW_INTERPOLATORS)
WIDE_METHODS(DEEP_INTERPOLATORS)

/* The table of the kernels that finish a JPEG picture. They interpolate chroma and convert JFIF's
 * YCbCr with libjpeg's rounding, so that the bytes are those that every other program shows.
 * Each jfif_*.c names the table TABLE and compiles it once.
 *
 * Chroma lies midway between the pixels that share it. A pixel takes three parts of the nearest
 * sample and one of the next, and the ends of a row repeat. A kernel's name says what is halved:
 *
 *   h1v1  nothing; inputs Y, Cb, Cr
 *   h2v1  the width; the same inputs
 *   h2v2  both; Y, the nearer rows of Cb and Cr, then the farther ones
 *
 * The parameter is one byte, which is odd for BGR. */
#include "../base.h"

/* JFIF's matrix, with 16 fractional bits. */
enum { RED_CR = 91881, GREEN_CB = -22554, GREEN_CR = -46802, BLUE_CB = 116130 };
/* For doubled chroma and 14 fractional bits, these round all 256 values as the above do. */
enum { RED_CR14 = 22970, BLUE_CB14 = 29033 };

enum { H1V1, H2V1, H2V2 };

INLINE int is_bgr(const vk_row *row)
{
    return *(const u8 *)row->params & 1;
}

/* The rounding alternates between even and odd pixels, so that it has no bias. */
INLINE u8 between(int sampling, const u8 *near, const u8 *far, ptrdiff_t own, ptrdiff_t other,
                  int odd)
{
    if (sampling == H2V1)
        return (3 * near[own] + near[other] + 1 + odd) >> 2;
    return (3 * (3 * near[own] + far[own]) + 3 * near[other] + far[other] + 8 - odd) >> 4;
}

/* Chroma for pixel x of `width`. */
INLINE u8 chroma_at(int sampling, const u8 *near, const u8 *far, int x, int width)
{
    const int odd = x & 1, own = x >> 1;
    return between(sampling, near, far, own, clamp_int(own + 2 * odd - 1, 0, (width - 1) >> 1),
                   odd);
}

/* The chroma of `count` pixels from x on. Away from the ends, compilers can vectorise this. */
INLINE void interpolate(u8 *out, int sampling, const u8 *near, const u8 *far, int x, int count,
                        int width)
{
    const int head = min_int(count, x ? x & 1 : 2), rest = min_int(count, width - 2 - x) - head;
    const int pairs = rest > 0 ? rest / 2 : 0, first = (x + head) >> 1;
    for (int i = 0; i < head; i++)
        out[i] = chroma_at(sampling, near, far, x + i, width);
    INDEPENDENT
    for (ptrdiff_t i = 0; i < pairs; i++) {
        out[head + 2 * i] = between(sampling, near, far, first + i, first + i - 1, 0);
        out[head + 2 * i + 1] = between(sampling, near, far, first + i, first + i + 1, 1);
    }
    for (int i = head + 2 * pairs; i < count; i++)
        out[i] = chroma_at(sampling, near, far, x + i, width);
}

INLINE u8 plus(int luma, int sum)
{
    const int16_t value = (int16_t)(luma + ((sum + 32768) >> 16));
    const int16_t positive = value > 0 ? value : 0;
    return (u8)(positive < 255 ? positive : 255);
}

/* `channels` is 3 or 4 for interleaved pixels, and 1 for planes. */
INLINE void convert_pixels(const vk_row *row, int from, int sampling, int channels)
{
    enum { PIECE = 256 };
    const int width = row->width, swaps = channels > 1 && is_bgr(row);
    for (int x = from; x < width; x += PIECE) {
        const int count = min_int(PIECE, width - x);
        const u8 *luma = (const u8 *)row->in[0] + x;
        u8 chroma[2][PIECE], rgb[3][PIECE];
        for (int c = 0; c < 2; c++) {
            const u8 *near = row->in[1 + c], *far = row->in[sampling == H2V2 ? 3 + c : 1 + c];
            if (sampling == H1V1)
                memcpy(chroma[c], near + x, (size_t)count);
            else
                interpolate(chroma[c], sampling, near, far, x, count, width);
        }
        /* The whole parts are taken out, so that the factors fit 16 bits. */
        for (int i = 0; i < count; i++) {
            const int16_t cb = chroma[0][i] - 128, cr = chroma[1][i] - 128;
            rgb[0][i] = plus(luma[i] + cr, (RED_CR - 65536) * cr);
            rgb[1][i] = plus(luma[i] - cr, GREEN_CB * cb + (GREEN_CR + 65536) * cr);
            rgb[2][i] = plus(luma[i] + 2 * cb, (BLUE_CB - 2 * 65536) * cb);
        }
        for (int c = 0; channels == 1 && c < 3; c++)
            memcpy((u8 *)row->out[c] + x, rgb[c], (size_t)count);
        u8 *out = (u8 *)row->out[0] + channels * x;
        const u8 *first = rgb[2 * swaps], *third = rgb[2 - 2 * swaps];
        for (int i = 0; channels > 1 && i < count; i++, out += channels) {
            out[0] = first[i], out[1] = rgb[1][i], out[2] = third[i];
            if (channels == 4)
                out[3] = 255;
        }
    }
}

#define TARGETS(X, name, sampling, inputs)                                                         \
    X(jfif_##name##_to_planar, sampling, 1, inputs, "1 1 1")                                       \
    X(jfif_##name##_to_rgb3, sampling, 3, inputs, "3")                                             \
    X(jfif_##name##_to_rgb4, sampling, 4, inputs, "4")
#define CONVERSIONS(X)                                                                             \
    TARGETS(X, h1v1, H1V1, "1 1 1")                                                                \
    TARGETS(X, h2v1, H2V1, "1 1/2 1/2")                                                            \
    TARGETS(X, h2v2, H2V2, "1 1/2 1/2 1/2 1/2")

#define DEFINE_PORTABLE(name, sampling, channels, inputs, outputs)                                 \
    KERNEL(name)                                                                                   \
    {                                                                                              \
        convert_pixels(row, from, sampling, channels);                                             \
    }
CONVERSIONS(DEFINE_PORTABLE)

/* Interpolates one channel and leaves its colour alone. */
INLINE void widen_chroma(const vk_row *row, int from, int sampling)
{
    const u8 *near = row->in[0], *far = row->in[sampling == H2V2];
    interpolate((u8 *)row->out[0] + from, sampling, near, far, from, row->width - from, row->width);
}

KERNEL(jfif_h2v1)
{
    widen_chroma(row, from, H2V1);
}

KERNEL(jfif_h2v2)
{
    widen_chroma(row, from, H2V2);
}

KERNEL(jfif_h1v2)
{
    const u8 *near = row->in[0], *far = row->in[1];
    u8 *out = row->out[0];
    const int bias = 1 + (row->y & 1), width = row->width;
    INDEPENDENT
    for (int x = from; x < width; x++)
        out[x] = (3 * near[x] + far[x] + bias) >> 2;
}

#ifdef VEC
enum { INSIDE, LEFT_EDGE, RIGHT_EDGE };

/* Chroma 0 is the one that the first channel needs: Cr for RGB, and Cb for BGR. */
typedef struct {
    const u8 *luma, *near[2], *far[2];
    u8 *out[3];
} rows;

#ifdef __x86_64__
#include "avx2.h"
#else
#include "neon.h"
#endif

/* With `channels` 0, one chroma is interpolated and stored as it is. */
INLINE void load_block(block chroma[2], const rows *r, ptrdiff_t x, int edge, int sampling,
                       int channels)
{
    chroma[0] = load_chroma(r->near[0], r->far[0], x, edge, sampling);
    chroma[1] = channels ? load_chroma(r->near[1], r->far[1], x, edge, sampling) : chroma[0];
}

INLINE void finish_block(const block chroma[2], const rows *r, ptrdiff_t x, const matrix *m,
                         int channels)
{
    if (channels)
        convert_block(x, chroma, r, m, channels);
    else
        store_chroma(r->out[0] + x, chroma[0]);
}

/* Blocks begin at even columns, which leaves the last pixel of an odd row, and the last block
 * overlaps the one before it. Each is one long chain of operations, so its chroma is loaded a step
 * early, which gives the CPU two chains to overlap. */
INLINE int run_blocks(const rows *r, const matrix *m, int width, int sampling, int channels)
{
    const int count = sampling == H1V1 ? width : width & ~1, last = count - VEC;
    if (count < 2 * VEC)
        return 0;
    block chroma[2];
    ptrdiff_t x = 0;
    load_block(chroma, r, 0, LEFT_EDGE, sampling, channels);
    for (; x + VEC < last; x += VEC) {
        const block loaded[2] = {chroma[0], chroma[1]};
        load_block(chroma, r, x + VEC, INSIDE, sampling, channels);
        finish_block(loaded, r, x, m, channels);
    }
    finish_block(chroma, r, x, m, channels);
    load_block(chroma, r, last, count == width ? RIGHT_EDGE : INSIDE, sampling, channels);
    finish_block(chroma, r, last, m, channels);
    return count;
}

INLINE int convert_blocks(const vk_row *row, int sampling, int channels)
{
    const int swaps = channels > 1 && is_bgr(row), far = sampling == H2V2 ? 2 : 0;
    const rows r = {
        .luma = row->in[0],
        .near = {row->in[2 - swaps], row->in[1 + swaps]},
        .far = {row->in[2 - swaps + far], row->in[1 + swaps + far]},
        .out = {row->out[0], row->out[channels == 1], row->out[channels == 1 ? 2 : 0]},
    };
    const matrix m = swaps ? make_matrix(BLUE_CB14, GREEN_CB / 2, GREEN_CR / 2, RED_CR14)
                           : make_matrix(RED_CR14, GREEN_CR / 2, GREEN_CB / 2, BLUE_CB14);
    return run_blocks(&r, &m, row->width, sampling, channels);
}

INLINE int widen_blocks(const vk_row *row, int sampling)
{
    const rows r = {.near = {row->in[0]}, .far = {row->in[sampling == H2V2]}, .out = {row->out[0]}};
    return run_blocks(&r, NULL, row->width, sampling, 0);
}

#define DEFINE_VECTOR(name, sampling, channels, inputs, outputs)                                   \
    VECTOR_KERNEL(name)                                                                            \
    {                                                                                              \
        return convert_blocks(row, sampling, channels);                                            \
    }
CONVERSIONS(DEFINE_VECTOR)

VECTOR_KERNEL(jfif_h2v1)
{
    return widen_blocks(row, H2V1);
}

VECTOR_KERNEL(jfif_h2v2)
{
    return widen_blocks(row, H2V2);
}
#endif

#define ENTRY(name, sampling, channels, inputs, outputs) VECTOR(name, inputs, outputs),

/* clang-format off */
const vk_kernel TABLE[] = {
    CONVERSIONS(ENTRY)
    VECTOR(jfif_h2v1, "1/2", "1"),
    VECTOR(jfif_h2v2, "1/2 1/2", "1"),
    PORTABLE(jfif_h1v2, "1 1", "1"),
    {0},
};
/* clang-format on */

/* What the plan tells the Bayer kernels. Python reads the declarations below as they are. */
#ifndef VK_BAYER_PARAMS_H
#define VK_BAYER_PARAMS_H

#include <stdint.h>

/* A split row has two halves of equal length: the even columns, then the odd ones. Each half has
 * this many bytes before its first sample, and at least as many after its last. */
enum { VK_BAYER_MARGIN = 64 };

/* For each site of the 2x2 cell: sample * scale + bias, kept within low..high. */
typedef struct {
    float scale[4], bias[4], low, high[4];
} vk_bayer_levels;

/* `reach` pairs of samples are mirrored into each margin, or as many as fit. With s for
 * min(sample, top), quarters are s * fraction >> 16 + whole, and words are s * whole plus
 * s * fraction / 32768, rounded. Wide rows follow `levels`, unless the frame brings levels of its
 * own as variables. */
typedef struct {
    int reach;
    uint16_t top, whole, fraction;
    vk_bayer_levels levels;
} vk_bayer_split;

/* In even rows, `site` is the column of the sample that is not green, and `swap` says that its
 * colour is the third output rather than the first. Odd rows have the opposite of both.
 * If `mixes`, results from wide rows go through `matrix`, whose last column is added. */
typedef struct {
    int site, swap, mixes;
    float matrix[3][4];
} vk_bayer;

/* For the early stages of "best": `site` as above, the pairs of samples in a row, and what is added
 * to each direction's variation so that neither wins by mere rounding. */
typedef struct {
    int site, pairs;
    float least;
} vk_bayer_green;

/* For each octave of light, with t from 0 to 1 within it: start + (slope - bend * t / 8) * t / 2,
 * in levels. `start` has 8 fractional bits, its low bytes first, and includes the half that rounds.
 */
typedef struct {
    uint8_t start[2][16], slope[16], bend[16];
} vk_bayer_curve;

/* Samples of one colour are `step` apart. Dead ones are searched for unless `floor` is 0, and those
 * of row y are also known to be at columns[starts[y]] and on, up to columns[starts[y + 1]]. */
typedef struct {
    int step;
    uint16_t floor;
    const int32_t *starts, *columns;
} vk_bayer_repair;

/* Row y lies at places[y] among the rows of `gains`, before the last. Each of those has `length`
 * gains for each site of the 2x2 cell, from `reach` pairs before the first on. Samples are
 * multiplied above `low`, and clipped at `high`. */
typedef struct {
    const float *gains, *places;
    int reach, length;
    float low, high;
} vk_bayer_shading;

/* DPCM is decoded in strips of this many rows. */
enum { VK_DPCM_ROWS = 8 };

#endif

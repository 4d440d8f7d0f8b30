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

/* DPCM is decoded in strips of this many rows. */
enum { VK_DPCM_ROWS = 8 };

#endif

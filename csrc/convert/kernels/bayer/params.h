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

/* `reach` pairs of samples are mirrored into each margin, or as many as fit. Narrow rows hold
 * min(sample, top), 8-bit samples times 4. Wide rows hold floats by `levels`, unless the frame
 * brings levels of its own as variables. */
typedef struct {
    int reach, top;
    vk_bayer_levels levels;
} vk_bayer_split;

/* In even rows, `site` is the column of the sample that is not green, and `swap` says that its
 * colour is the third output rather than the first. Odd rows have the opposite of both.
 * Narrow sums times `scale` / 32768 are in 32nds of a level; wide sums are in levels. */
typedef struct {
    int site, swap;
    int16_t scale;
} vk_bayer;

#endif

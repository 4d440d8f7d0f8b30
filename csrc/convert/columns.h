/* The tables of a horizontal filter. */
#ifndef VK_COLUMNS_H
#define VK_COLUMNS_H

#include <stdint.h>

/* Output x is the sum of weights[x * taps + i] * input[starts[x] + i]. It must be below 2^29, which
 * stands for 256.
 *
 * Vector kernels read the same sums in another form. They make a block of outputs, as many as a
 * vector has bytes, in `passes` passes of four steps; the last block overlaps the one before it. In
 * a step, each group of neighbouring outputs loads a window of inputs, from which every output
 * picks two. `windows` has where each starts, in the order of their use. A step also takes a vector
 * of picks and one of weights. Those of block i lie from steps + patterns[i] on. Blocks that are
 * alike share them, which for the usual ratios keeps the tables in the first-level cache.
 *
 * Without passes, the row is left to the portable kernel. */
typedef struct {
    int taps;
    const int32_t *starts;
    const int16_t *weights;
    int passes;
    int is_narrow; /* NEON: one pass with windows of one vector, instead of two, is enough */
    int32_t *windows, *patterns;
    uint16_t *steps;
} vk_columns;

/* `starts` and `weights` are borrowed. Returns NULL without memory, or if a tap is out of range. */
vk_columns *vk_columns_new(int level, int in_width, int width, int taps, const int32_t *starts,
                           const int16_t *weights);
void vk_columns_free(vk_columns *columns);

#endif

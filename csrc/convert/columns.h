/* The tables of a horizontal filter. */
#ifndef VK_COLUMNS_H
#define VK_COLUMNS_H

#include <stdint.h>

/* Output x is the sum of weights[x * taps + i] * input[starts[x] + i]. The weights have 14
 * fractional bits.
 *
 * Vector kernels read the same sums in another form. A group of neighbouring outputs is made in
 * `passes` steps. Each step loads a window of inputs, from which every output of the group picks
 * two. The arrays are indexed by pass, then by group or output; `padded` is the width rounded up.
 */
typedef struct {
    int taps;
    const int32_t *starts;
    const int16_t *weights;
    int passes, padded;
    int32_t *windows;
    uint16_t *picks;
    int16_t *pick_weights;
} vk_columns;

/* `starts` and `weights` are borrowed. Returns NULL without memory, or if a tap is out of range. */
vk_columns *vk_columns_new(int level, int in_width, int width, int taps, const int32_t *starts,
                           const int16_t *weights);
void vk_columns_free(vk_columns *columns);

#endif

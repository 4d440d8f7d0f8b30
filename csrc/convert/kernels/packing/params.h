/* What the plan tells the packing kernels. Python reads the declarations below as they are. */
#ifndef VK_PARAMS_PACKING_H
#define VK_PARAMS_PACKING_H

#include <stdint.h>

/* A run of bits in each sample of a group. `picks` chooses the two bytes that hold it, 128 meaning
 * none. That word times `raise` has the run at its top, where `mask` covers it. */
typedef struct {
    uint8_t picks[16];
    uint16_t raise[8], mask;
} vk_bit_run;

/* `count` samples, at most 8, lie in `step` bytes, at most 16. At the top of a word, a sample is
 * its first run, with its second one 8 bits further down. In a row it is `shift` bits below that.
 * The second run has no mask if the first is the whole sample. No byte holds more than four runs.
 */
typedef struct {
    vk_bit_run runs[2];
    int count, step, shift;
} vk_packing;

/* A plane of MediaTek's 10-bit tiles. */
typedef struct {
    int stride, tile_height, is_raster;
} vk_mediatek;

#endif

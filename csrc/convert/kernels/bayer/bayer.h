/* The table of the Bayer kernels. Each bayer_*.c names it TABLE and compiles it once. */
#include "../base.h"
#include "operations.h"
#include "params.h"

#include "curve.h"
#include "dpcm.h"
#include "green.h"
#include "split.h"

#include "numbers.h"

#include "interpolate.h"

#define ENTRY(to, target, outputs, name, method, kind, inputs)                                     \
    VECTOR(bayer_##name##_##to, inputs, outputs),
#define SHALLOW_ENTRIES(...) SHALLOW_TARGETS(ENTRY, __VA_ARGS__)
#define DEEP_ENTRIES(...) DEEP_TARGETS(ENTRY, __VA_ARGS__)

/* clang-format off */
const vk_kernel TABLE[] = {
    VECTOR(dpcm_strip, "1 1 1 1 1 1 1 1", "16"),
    PORTABLE(dpcm_row, "16", "2"),

    VECTOR(bayer_split_u8_bytes, "1", "2"),
    VECTOR(bayer_split_u16_quarters, "2", "2"),
    VECTOR(bayer_split_u16_words, "2", "2"),
    VECTOR(bayer_split_u8_floats, "1", "4"),
    VECTOR(bayer_split_u16_floats, "2", "4"),
    VECTOR(bayer_split_u8_fixed, "1", "4"),
    VECTOR(bayer_split_u16_fixed, "2", "4"),
    PORTABLE(bayer_differences, "4 4 4 4 4", "4 4"),
    PORTABLE(bayer_green, "4 4 4 4 4 4 4 4", "2"),
    TO_8_BITS(SHALLOW_ENTRIES)
    TO_EITHER(SHALLOW_ENTRIES)
    TO_16_BITS(DEEP_ENTRIES)
    TO_EITHER(DEEP_ENTRIES)
    PORTABLE(bayer_curve, "2", "1"),
    {0},
};
/* clang-format on */

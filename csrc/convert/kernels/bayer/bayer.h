/* The table of the Bayer kernels. Each bayer_*.c names it TABLE and compiles it once. */
#include "../base.h"
#include "operations.h"
#include "params.h"

#include "dpcm.h"
#include "green.h"
#include "split.h"

#include "numbers.h"

#include "interpolate.h"

#include "corrections.h"
#include "curve.h"

#define ENTRY(to, target, outputs, name, method, kind, inputs)                                     \
    VECTOR(bayer_##name##_##to, inputs, outputs),
#define SHALLOW_ENTRIES(...) SHALLOW_TARGETS(ENTRY, __VA_ARGS__)
#define DEEP_ENTRIES(...) DEEP_TARGETS(ENTRY, __VA_ARGS__)
#define OCTAVES_ENTRY(name, method, kind, inputs) VECTOR(bayer_##name##_octaves, inputs, "2 2 2"),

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
    TO_EITHER(OCTAVES_ENTRY)
    SHALLOW_ENTRIES(curve, , , "2 2 2")
    PORTABLE(lookup_u16_u8, "2", "1"),

    PORTABLE(bayer_repair, "2 2 2", "2"),
    PORTABLE(bayer_shade_fixed, "4", "4"),
    PORTABLE(bayer_shade_floats, "4", "4"),
    PORTABLE(bayer_unsplit, "4", "4/2"),
    {0},
};
/* clang-format on */

/* The table of the Bayer kernels. Each bayer_*.c names it TABLE and compiles it once. */
#include "../base.h"
#include "operations.h"
#include "params.h"

#include "interpolate.h"
#include "split.h"

#define ENTRY(to, target, outputs, name, method, is_wide, inputs)                                  \
    VECTOR(bayer_##name##_##to, inputs, outputs),
#define SHALLOW_ENTRIES(...) SHALLOW_TARGETS(ENTRY, __VA_ARGS__)
#define DEEP_ENTRIES(...) DEEP_TARGETS(ENTRY, __VA_ARGS__)

/* clang-format off */
const vk_kernel TABLE[] = {
    VECTOR(bayer_split_u8_narrow, "1", "2"),
    VECTOR(bayer_split_u16_narrow, "2", "2"),
    VECTOR(bayer_split_u8_wide, "1", "4"),
    VECTOR(bayer_split_u16_wide, "2", "4"),
    NARROW_METHODS(SHALLOW_ENTRIES)
    WIDE_METHODS(SHALLOW_ENTRIES)
    WIDE_METHODS(DEEP_ENTRIES)
    {0},
};
/* clang-format on */

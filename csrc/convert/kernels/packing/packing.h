/* The table of the kernels for samples that share bytes. Each packing_*.c names it TABLE and
 * compiles it once. */
#include "../base.h"
#include "../operators.h"
#include "params.h"

#include "groups.h"
#include "mediatek.h"
#include "pisp.h"
#include "ten_bits.h"
#include "words.h"

/* clang-format off */
const vk_kernel TABLE[] = {
    VECTOR(unpack_groups, "1", "2"),
    VECTOR(pack_groups, "2", "1"),
    VECTOR(unpack_thirds, "4", "6"),
    VECTOR(unpack_4l4, "1", "8/4"),
    VECTOR(unpack_mediatek, "1", "32/16"),
    PORTABLE(pack_mediatek, "32/16 32/16 32/16 32/16", "20/16"),
    VECTOR(pisp_deltas, "8/8", "16/8"),
    PORTABLE(pisp_curve, "1", "2"),
    PORTABLE(split4_u16, "8", "2 2 2 2"),
    PORTABLE(join4_u16, "2 2 2 2", "8"),
    {0},
};
/* clang-format on */

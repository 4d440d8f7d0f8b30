/* What each thread keeps from frame to frame. Its size does not depend on the picture. */
#ifndef VK_WORKSPACE_H
#define VK_WORKSPACE_H

#include "lookup.h"

enum {
    VK_LANES = 4,
    VK_LANE_SLOTS = 2048,
    /* The most units that are taken at once. */
    VK_GROUP = 2 * VK_OCTET,
    VK_WINDOW = 1 << 18,
    /* No unit has more bytes: 8 blocks of 64 symbols of 31 bits. */
    VK_UNIT_BYTES = 2048,
};

/* Places in `coefficients`. A lane starts one before its first index, and may write up to a block
 * past its last. */
enum {
    VK_FIRST_INDEX = VK_CYCLE,
    VK_STAGING = VK_FIRST_INDEX + VK_LANES * VK_LANE_SLOTS * VK_BLOCK + VK_CYCLE,
    VK_COEFFICIENTS = VK_STAGING + VK_GROUP * VK_CYCLE,
};

/* One decoder among several that take their steps in turn, so that the CPU can overlap them.
 *
 * A lane is done when at >= last or bit >= limit. It passes `last` only on damaged data, and by
 * less than a block; it passes `limit` by at most 12 bytes. `run_lanes` is given lanes that are
 * not done, and returns when one is. */
typedef struct {
    size_t bit, limit; /* in `window` */
    size_t at, last;   /* in `coefficients` */
    int id;
} vk_lane;

struct vk_workspace {
    vk_lookup lookup;
    vk_lane lanes[VK_LANES];
    size_t stops[VK_LANES];
    /* Decoders write only the coefficients that are not zero, so whoever reads a block clears it.
     * After a failure that has not happened. */
    int is_dirty;
    /* Coded data without its stuffed bytes. */
    _Alignas(64) uint8_t window[VK_WINDOW + VK_UNIT_BYTES + 64];
    _Alignas(64) int16_t coefficients[VK_COEFFICIENTS];
};

static inline int vk_lane_is_done(const vk_lane *lane)
{
    return lane->at >= lane->last || lane->bit >= lane->limit;
}

#endif

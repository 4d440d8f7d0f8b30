/* The parts of the decoder that each instruction set has its own version of. */
#ifndef VK_ROUTINES_H
#define VK_ROUTINES_H

#include <stddef.h>
#include <stdint.h>

enum { VK_OCTET = 8 };

/* Two octets: runs of eight blocks that lie side by side in the picture. Block i of an octet has
 * its coefficients at `blocks` + offsets[i]. The two may be the same one. */
typedef struct {
    int16_t *blocks[2];
    const int16_t *quantizers[2];
    uint8_t *out[2];
    ptrdiff_t stride;
    int offsets[VK_OCTET];
} vk_batch;

typedef struct vk_workspace vk_workspace;
typedef void vk_run_lanes(vk_workspace *space, int count);

typedef struct {
    /* The first ff that is followed by neither 00 nor ff; or else `end`. */
    const uint8_t *(*find_marker)(const uint8_t *at, const uint8_t *end);
    /* Copies coded data without the 00 after each ff, and returns how many bytes that gave. That
     * is `room`, unless a marker or `end` came first. Up to 32 bytes after them may change. */
    size_t (*unstuff)(const uint8_t **at, const uint8_t *end, uint8_t *out, size_t room);
    /* Turns blocks into squares of `size` samples: 8, 4, 2, 1, or 0 for none at all. Leaves the
     * blocks zero. */
    void (*transform)(const vk_batch *batch, int size);
    /* See workspace.h. */
    vk_run_lanes *run_lanes;
} vk_jpeg_routines;

vk_jpeg_routines vk_jpeg_routines_at(int level);

#endif

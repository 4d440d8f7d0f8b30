/* The baseline JPEG decoder, as Python sees it. README.md explains how it works.
 *
 * A decoder feeds one plan, whose source is the planes of one shape of picture. It is built once
 * and then only read, so any number of threads may run it at once. */
#ifndef VK_JPEG_H
#define VK_JPEG_H

#include "../convert/plan.h"

/* Results, beside those of plan.h. */
enum {
    VK_JPEG_OTHER_SHAPE = 1, /* the frame is for another decoder */
    VK_JPEG_RARE,            /* perhaps valid, but not a kind that we decode */
    VK_JPEG_BAD_MARKERS,     /* its segments or restart markers are damaged or incomplete */
    VK_JPEG_BAD_TABLE,       /* a table is impossible or missing */
    VK_JPEG_BAD_CODE,        /* the coded data has bits that are no Huffman code */
    VK_JPEG_TOO_SHORT,       /* an interval's data ends before its pixels */
    VK_JPEG_TOO_LONG,        /* an interval's data goes on after its pixels */
};

/* `across` and `down` count the blocks of luma, and of each chroma, in a minimum coded unit. */
typedef struct {
    int width, height, components;
    int across[2], down[2];
} vk_jpeg_shape;

typedef struct vk_jpeg vk_jpeg;

/* Reads the header alone. */
int vk_jpeg_inspect(const void *data, size_t size, vk_jpeg_shape *shape);

/* The planes of a picture that is decoded at 1/`shrink` of its size, which is 1, 2, 4 or 8.
 * `subsampling` gets their chroma's steps across and down. */
void vk_jpeg_planes(const vk_jpeg_shape *shape, int shrink, vk_layout *planes, int *subsampling);

/* The plan is borrowed. Returns NULL without memory, or if it is not one for those planes. */
vk_jpeg *vk_jpeg_new(const vk_plan *plan, const vk_jpeg_shape *shape, int shrink);
void vk_jpeg_free(vk_jpeg *decoder);

/* The memory that each thread needs. */
size_t vk_jpeg_scratch(const vk_jpeg *decoder);

/* Safe on any data. After a failure, the target holds part of a picture. */
int vk_jpeg_run(const vk_jpeg *decoder, const void *data, size_t size, void *target,
                size_t target_size);
int vk_jpeg_run_planes(const vk_jpeg *decoder, const void *data, size_t size,
                       const vk_plane *target);

#endif

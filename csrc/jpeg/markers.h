/* Reads the segments of a frame (ITU-T T.81, annex B), and checks its restart markers. */
#ifndef VK_MARKERS_H
#define VK_MARKERS_H

#include "huffman.h"
#include "jpeg.h"
#include "routines.h"

/* All but the coded data is copied, so a buffer that changes under us cannot undo a check. */
typedef struct {
    vk_jpeg_shape shape;
    int columns, rows; /* of minimum coded units, which are called units from here on */
    int interval;      /* the units between restart markers; all of them if there are none */
    int has_restarts;
    int16_t quantizers[3][64]; /* in zigzag order */
    vk_huffman_spec huffman[3][2];
    const uint8_t *scan, *end; /* the coded data; until it is checked, all that follows */
} vk_jpeg_frame;

/* Where the interval that has `unit` begins. */
typedef struct {
    int unit;
    const uint8_t *data;
} vk_bookmark;

int vk_read_header(vk_jpeg_frame *frame, const uint8_t *data, size_t size);

/* Finds the end of the coded data, and on the way the bookmarks, whose units must not fall. */
int vk_check_scan(vk_jpeg_frame *frame, const vk_jpeg_routines *routines, vk_bookmark *bookmarks,
                  int count);

/* Whether the bytes are only what encoders pad with. */
static inline int vk_is_fill(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (bytes[i] != 0 && bytes[i] != 0xff)
            return 0;
    return 1;
}

static inline int vk_ceil_div(int a, int b)
{
    return (a + b - 1) / b;
}

#endif

/* A decoder as decoder.c builds it and bands.c runs it. A strip is one row of units. */
#ifndef VK_DECODER_H
#define VK_DECODER_H

#include "../convert/run.h"
#include "../convert/strips.h"
#include "reader.h"

typedef struct {
    int is_read;
    int size; /* the side of a decoded block */
    int across, down;
    /* The ring of its latest strips, in a thread's scratch memory. */
    size_t at;
    ptrdiff_t stride;
} vk_component;

struct vk_jpeg {
    const vk_plan *plan;
    vk_schedule *schedule;
    vk_jpeg_routines routines;
    vk_jpeg_shape shape;
    vk_unit_layout layout;
    vk_component components[3];
    int left, right; /* the columns of units that the plan reads */
    size_t scratch_size;
    int is_careful; /* set only by tests, to compare the fast ways of reading with that one */
};

/* Decodes a strip into its place in the rings. Returns 0 if the reader fails. */
int vk_decode_strip(const vk_jpeg *decoder, vk_reader *reader, uint8_t *scratch, int strip);

#endif

/* Tables that decode up to two values, and the end of their block, with one look-up.
 *
 * Coefficients go into a buffer of blocks, in zigzag order. A decoder's whole state is its place in
 * the bits and `at`, the index that it wrote last: `at` tells which table comes next. So that a
 * mask can find that, a unit takes 1, 4 or 8 slots of 64 coefficients, and those of 3 or 6 blocks
 * have an empty slot before some of them. */
#ifndef VK_LOOKUP_H
#define VK_LOOKUP_H

#include "markers.h"

/* The bits that are looked up: for AC symbols of luma and of chroma, at the start of a block, and
 * near its end. Wider tables would pair more symbols, but leave the first-level cache. */
enum { VK_LUMA_BITS = 11, VK_CHROMA_BITS = 10, VK_DC_BITS = 10, VK_TAIL_BITS = 9 };
/* The most bits that a step uses. */
enum { VK_STEP_BITS = 18 };

enum { VK_BLOCK = 64, VK_CYCLE = 8 * VK_BLOCK };

/* A DC difference is stored with this added. No AC value in a step is that large, so a block that
 * lacks it shows that the decoder ran over the end of the one before, or met something odd. */
enum { VK_DC_MARK = 0x4000, VK_DC_SIZE = 11, VK_AC_SIZE = 10 };

/* `first` goes to at + advance. `second`, plus the step's own bits, goes to at + whole_advance:
 * that sum lets the end of a value lie beyond the bits that were looked up. The last index, or'ed
 * with `finish`, is the new `at`. */
typedef struct {
    int16_t first;
    uint8_t bits; /* 0 if the symbol is too long for a step */
    uint8_t advance, whole_advance, finish;
    uint16_t second;
} vk_step;

/* Block i of component c is in slot first_slot[c] + i * slot_step[c]. */
typedef struct {
    int components, slots;
    int blocks[3], first_slot[3], slot_step[3];
} vk_unit_layout;

/* Each table may be moved by up to 63 steps, to give its place the right low bits. */
enum {
    VK_MAX_STEPS = (1 << VK_LUMA_BITS) + 2 * (1 << VK_CHROMA_BITS) +
    3 * ((1 << VK_DC_BITS) + (1 << VK_TAIL_BITS)) + 9 * 64
};

typedef struct {
    vk_step steps[VK_MAX_STEPS];
    /* For each `at` modulo VK_CYCLE, where the next table begins in `steps`. The low six bits are
     * also the shift that takes its index from the top of 64 bits. */
    uint16_t tables[VK_CYCLE];
    /* For each `at`, twice the component of the next symbol, plus its kind. */
    uint8_t codes[VK_CYCLE];
    vk_huffman huffman[3][2];
    vk_unit_layout layout;
} vk_lookup;

vk_unit_layout vk_lay_out_unit(const vk_jpeg_shape *shape);

/* Does nothing if the frame has the tables and the layout of the last one. */
void vk_update_lookup(vk_lookup *lookup, const vk_jpeg_frame *frame);

#endif

/* What the plan tells each kernel. Python reads the declarations below as they are. */
#ifndef VK_PARAMS_H
#define VK_PARAMS_H

#include <stdint.h>

/* Each `out_step` bytes are order[i] of the next `in_step`, or fill[i] where order[i] is 128. */
typedef struct {
    uint8_t order[16], fill[16];
    int in_step, out_step;
} vk_regroup;

/* A pixel's three bytes are these of the old pixel. picks[i][j] says the same for 16 pixels: what
 * the i-th 16 bytes of the result take from the j-th of the input, or 128. */
typedef struct {
    uint8_t order[3], picks[3][4][16];
} vk_reorder;

/* Where the first luma, the second luma and the two chroma samples are in 4 bytes of 4:2:2. */
typedef struct {
    uint8_t at[4];
} vk_order422;

/* Reading: min(word >> shift, top). Writing: word << shift. */
typedef struct {
    int swap, shift, top;
} vk_words;

/* (((word << shift) & mask) * scale >> 16) + 64 >> 7: a bit field, moved to the top and scaled. */
typedef struct {
    int shift;
    uint16_t mask, scale;
} vk_field;

/* The word is `fill` with each input shifted in. */
typedef struct {
    int shifts[4];
    uint32_t fill;
} vk_join_fields;

enum {
    VK_TILES,
    VK_Z_TILES,
    VK_M420,
    VK_SPCA501,
    VK_SPCA505,
    VK_SPCA508,
    VK_CIT,
    VK_SN9C20X,
    VK_KONICA,
    VK_STV0680
};

/* One plane of a re-ordered frame. `plane` counts the planes that undoing the order gives. */
typedef struct {
    int kind, plane, stride, tile_width, tile_height, tile_rows;
} vk_arrangement;

/* Samples are taken at the top of 16 bits, less 32768. The weights are fractions of 32768, and the
 * sums have 6 fractional bits. Chroma A is the one that feeds the first output, and B feeds the
 * third, so the same kernels make RGB and BGR. */
typedef struct {
    vk_order422 order; /* at[2] and at[3] also place A and B in an interleaved chroma row */
    uint16_t mask;
    int16_t luma, bias, first_a, green_a, green_b, third_b;
    const int16_t *shares; /* for kernels that blend two rows: the two weights for each row */
} vk_yuv_to_rgb;

/* Luma weights are fractions of 65536 and its bias has 8 fractional bits. Chroma weights are
 * fractions of 16384, for the first and the third channel, each less the second. */
typedef struct {
    vk_order422 order;
    uint16_t luma[3], bias;
    int16_t chroma[2][2];
} vk_rgb_to_yuv;

/* Integer results are clamped to 0..top and truncated, so `bias` includes the half that rounds. */
typedef struct {
    float scale, bias, top;
} vk_affine;

/* Each channel is scaled, and set at `left` in a row of its `pad`, which is scaled alike. */
typedef struct {
    float scale[3], bias[3];
    uint8_t pad[3];
    int left;
} vk_normalize;

typedef struct {
    float weights[3][3], bias[3], top[3];
} vk_matrix;

/* Chroma to full width: pixel i of a group mixes the samples before, at and after it, in 16ths. */
typedef struct {
    uint8_t weights[4][3];
} vk_stretch;

typedef struct {
    int taps;
    const int32_t *starts;
    const float *weights;
    float top;
} vk_float_columns;

/* `weights` has one for every input of every row. They are below 128, and add up to 128 at most. */
typedef struct {
    const uint8_t *weights;
    vk_order422 order; /* for packed rows */
} vk_row_sums;

/* Result x is input starts[x]. Vector kernels make each 16 results in `passes` shuffles: in each,
 * picks[pass * padded + x] indexes the 16 inputs from windows[x / 16 * passes + pass] on, or is
 * 128. Without passes they leave the row to the portable kernel. */
typedef struct {
    const int32_t *starts, *windows;
    const uint8_t *picks;
    int passes, padded;
} vk_picks;

typedef struct {
    int left;
    uint16_t value;
} vk_border;

/* Row y takes `strip` input rows and makes them columns. `mirror` writes from the last row up. */
typedef struct {
    int strip, mirror;
} vk_transpose;

#endif

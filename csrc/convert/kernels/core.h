/* The table of all kernels but Bayer's. Each core_*.c names it TABLE and compiles it once. */
#include "../columns.h"
#include "base.h"
#include "params.h"

#include "portable/arrangement.h"
#include "portable/bits.h"
#include "portable/chroma.h"
#include "portable/color.h"
#include "portable/geometry.h"
#include "portable/layout.h"
#include "portable/scale.h"
#include "portable/tensor.h"
#include "portable/yuv.h"

#ifdef VEC
#include "vector/layout.h"

#ifdef __aarch64__
#include "arm/arithmetic.h"
#else
#include "x86/arithmetic.h"
#endif

#include "vector/bits.h"
#include "vector/color.h"
#include "vector/scale.h"
#include "vector/tensor.h"
#include "vector/yuv.h"
#endif

#define YUV_ENTRY(function, name, source, target, inputs, outputs) VECTOR(name, inputs, outputs),
#define BOX_ENTRY(type, bytes, across, down)                                                       \
    PORTABLE(box##across##x##down##_##type, #bytes "*", #bytes),
#define TRANSPOSE_ENTRY(size) PORTABLE(transpose##size, #size "*", #size),

/* clang-format off */
const vk_kernel TABLE[] = {
    PORTABLE(copy, "1", "1"),
    VECTOR(split2_u8, "2", "1 1"),
    VECTOR(split3_u8, "3", "1 1 1"),
    VECTOR(split4_u8, "4", "1 1 1 1"),
    VECTOR(split2_u16, "4", "2 2"),
    VECTOR(split3_u16, "6", "2 2 2"),
    VECTOR(join2_u8, "1 1", "2"),
    VECTOR(join3_u8, "1 1 1", "3"),
    VECTOR(join4_u8, "1 1 1 1", "4"),
    VECTOR(join2_u16, "2 2", "4"),
    VECTOR(join3_u16, "2 2 2", "6"),
    PORTABLE(join3_u32, "4 4 4", "12"),
    VECTOR(split422, "4/2", "2/2 2/2"),
    VECTOR(packed_to_nv12, "4/2 4/2", "2/2 2/2 2/2"),
    VECTOR(packed_to_i420, "4/2 4/2", "2/2 2/2 1/2 1/2"),
    VECTOR(join422, "1 2/2", "4/2"),
    VECTOR(regroup, "1", "1"),
    VECTOR(reorder1, "1", "3"),
    VECTOR(reorder3, "3", "3"),
    VECTOR(reorder4, "4", "3"),
    PORTABLE(mosaic_u8, "1 1 1", "1"),
    PORTABLE(mosaic_u16, "2 2 2", "2"),
    PORTABLE(lookup_u8_u16, "1", "2"),
    PORTABLE(lookup_u8_u32, "1", "4"),
    PORTABLE(lookup_u16_u16, "2", "2"),

    VECTOR(read_words, "2", "2"),
    VECTOR(write_words, "2", "2"),
    VECTOR(read_field, "2", "1"),
    VECTOR(read_fields3, "2", "3"),
    PORTABLE(join_fields_u16, "2 2 2 2", "2"),
    PORTABLE(join_fields_u32, "2 2 2 2", "4"),
    PORTABLE(unpack_ipu3, "32/25", "50/25"),
    PORTABLE(pack_ipu3, "2", "32/25"),
    PORTABLE(gather, "1", "1"),
    PORTABLE(scatter, "1", "1"),

    YUV_KERNELS(YUV_ENTRY)
    VECTOR(affine_u8_u8, "1", "1"),
    VECTOR(affine_u8_u16, "1", "2"),
    VECTOR(affine_u16_u8, "2", "1"),
    VECTOR(affine_u16_u16, "2", "2"),
    VECTOR(affine_u8_f32, "1", "4"),
    VECTOR(normalize3, "1 1 1", "4 4 4"),
    PORTABLE(affine_u16_f32, "2", "4"),
    PORTABLE(widen, "1", "2"),
    PORTABLE(matrix3_u8_u8, "1 1 1", "1 1 1"),
    PORTABLE(matrix3_u8_u16, "1 1 1", "2 2 2"),
    PORTABLE(matrix3_u16_u8, "2 2 2", "1 1 1"),
    PORTABLE(matrix3_u16_u16, "2 2 2", "2 2 2"),
    PORTABLE(matrix1_u8_u8, "1 1 1", "1"),
    PORTABLE(matrix1_u8_u16, "1 1 1", "2"),
    PORTABLE(matrix1_u16_u8, "2 2 2", "1"),
    PORTABLE(matrix1_u16_u16, "2 2 2", "2"),
    VECTOR(hsv_to_rgb, "1 1 1", "1 1 1"),
    PORTABLE(rgb_to_hsv, "1 1 1", "1 1 1"),

    PORTABLE(mix_u8, "1 1 1", "1"),
    PORTABLE(mix_u16, "2 2 2", "2"),
    PORTABLE(stretch2, "2", "2"),
    PORTABLE(stretch4, "2", "2"),
    BOXES(BOX_ENTRY)

    VECTOR(sum_rows, "1*", "2"),
    VECTOR(sum_pairs, "2*", "2 2"),
    VECTOR(sum_packed, "4/2*", "2 2/2 2/2"),
    VECTOR(filter_rows_u8, "1*", "2"),
    VECTOR(filter_rows_u16, "2*", "2"),
    VECTOR(filter1_columns_u8, "2", "1"),
    VECTOR(filter1_columns_u16, "2", "2"),
    VECTOR(filter2_columns_u16, "2 2", "2 2"),
    VECTOR(blend_rows, "1*", "1"),
    VECTOR(pick, "1", "1"),
    PORTABLE(float_rows_u8, "1*", "4"),
    PORTABLE(float_rows_u16, "2*", "4"),
    PORTABLE(float_rows_f32, "4*", "4"),
    PORTABLE(float_columns_u8, "4", "1"),
    PORTABLE(float_columns_u16, "4", "2"),

    PORTABLE(mirror_u8, "1", "1"),
    PORTABLE(mirror_u16, "2", "2"),
    PORTABLE(border_u8, "1*", "1"),
    PORTABLE(border_u16, "2*", "2"),
    PIXEL_SIZES(TRANSPOSE_ENTRY)
    {0},
};
/* clang-format on */

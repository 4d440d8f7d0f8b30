/* Kernels that shrink a picture before or while it is converted. */

KERNEL(pick)
{
    const int32_t *starts = ((const vk_picks *)row->params)->starts;
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x++)
        out[x] = in[starts[x]];
}

/* The mean RGB of boxes that are `across` pixels wide. The inputs are a row of luma and a row of
 * chroma pairs for each row of a box, and in_width is even. */
INLINE void yuv_box(const vk_row *row, int from, int across)
{
    const vk_yuv_box p = *(const vk_yuv_box *)row->params;
    for (int x = from; x < row->width; x++) {
        unsigned sums[3] = {0};
        for (int r = 0; r < row->inputs; r += 2)
            for (int at = across * x; at < across * (x + 1); at++) {
                const u8 *pair = (const u8 *)row->in[r + 1] + (at & ~1);
                int a = (pair[p.color.order.at[2]] - 128) * 256;
                int b = (pair[p.color.order.at[3]] - 128) * 256;
                int luma = mulhi(((const u8 *)row->in[r])[at] << 8, p.color.luma) + p.color.bias;
                int green = mulhrs(a, p.color.green_a) + mulhrs(b, p.color.green_b);
                sums[0] += clamp_int(luma + mulhrs(a, p.color.first_a), 0, p.white);
                sums[1] += clamp_int(luma + green, 0, p.white);
                sums[2] += clamp_int(luma + mulhrs(b, p.color.third_b), 0, p.white);
            }
        for (int c = 0; c < 3; c++)
            ((u8 *)row->out[c])[x] = (u8)((mulhi(sums[c], p.scale) + 32) >> 6);
    }
}

#define YUV_BOXES(X) X(2) X(3) X(4)
#define PORTABLE_YUV_BOX(across)                                                                   \
    KERNEL(yuv_box##across)                                                                        \
    {                                                                                              \
        yuv_box(row, from, across);                                                                \
    }
YUV_BOXES(PORTABLE_YUV_BOX)

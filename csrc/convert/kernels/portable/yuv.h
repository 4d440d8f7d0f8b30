/* The fixed-point matrices between YUV and 8-bit RGB, fused with unpacking and packing. */

/* How YUV rows lie. NV16 is like NV12 and 4:2:2 planar like I420, one row at a time. SMOOTH has
 * 16-bit chroma for every pixel, and I416 has 16-bit luma too. P010 is NV12 with samples at the top
 * of words, and I010 is I420 with them at the bottom. THIRDS is NV12 of which only the middle of
 * three pixels counts, and THIRDS2 is a blend of two such rows. */
enum { YUYV, NV12, I420, I444, P010, I010, SMOOTH, I416, THIRDS, THIRDS2, LUMA };
/* How RGB rows lie: three rows, or this many bytes for each pixel. */
enum { PLANAR = 1, RGB3 = 3, RGB4 = 4 };

INLINE int has_three_planes(int source)
{
    return source == I420 || source == I444 || source == I010 || source == SMOOTH || source == I416;
}

/* For samples that take the bits of `mask` at the top of a word: their lowest bit there, and their
 * largest value. */
INLINE int step_of(int mask)
{
    return mask & -mask;
}

INLINE int top_of(int mask)
{
    return mask >> __builtin_ctz((unsigned)mask);
}

INLINE int raised_word(const u8 *row, int x, int mask)
{
    return min_int(((const u16 *)row)[x], top_of(mask)) * step_of(mask);
}

/* Byte `at` of THIRDS2's luma (input 0) or chroma (input 1), at the top of a word. */
INLINE int blended(const vk_row *row, int input, int at)
{
    const int16_t *shares = ((const vk_yuv_to_rgb *)row->params)->shares + 2 * row->y;
    int sum = 32768;
    for (int r = 0; r < 2; r++)
        sum += mulhrs((((const u8 *)row->in[2 * r + input])[at] - 128) * 256, shares[r]);
    return sum;
}

INLINE void yuv_to_rgb(const vk_row *row, int from, int source, int target)
{
    const vk_yuv_to_rgb p = *(const vk_yuv_to_rgb *)row->params;
    const u8 *in0 = row->in[0], *in1 = source == YUYV ? NULL : row->in[1];
    const u8 *in2 = has_three_planes(source) ? row->in[2] : NULL;
    u8 *out[3];
    for (int i = 0; i < 3; i++)
        out[i] = target == PLANAR ? (u8 *)row->out[i] : (u8 *)row->out[0] + i;
    for (int x = from, end = row->width; x < end; x++) {
        int pair = x & ~1, luma, a, b;
        if (source == YUYV) {
            luma = in0[2 * pair + p.order.at[x & 1]] << 8;
            a = in0[2 * pair + p.order.at[2]] << 8, b = in0[2 * pair + p.order.at[3]] << 8;
        } else if (source == P010) {
            luma = ((const u16 *)in0)[x] & p.mask;
            a = ((const u16 *)in1)[pair + p.order.at[2]] & p.mask;
            b = ((const u16 *)in1)[pair + p.order.at[3]] & p.mask;
        } else if (source == I010) {
            luma = raised_word(in0, x, p.mask);
            a = raised_word(in1, x >> 1, p.mask), b = raised_word(in2, x >> 1, p.mask);
        } else if (source == THIRDS) {
            luma = in0[3 * x + 1] << 8, pair = (3 * x + 1) & ~1;
            a = in1[pair + p.order.at[2]] << 8, b = in1[pair + p.order.at[3]] << 8;
        } else if (source == THIRDS2) {
            luma = blended(row, 0, 3 * x + 1), pair = (3 * x + 1) & ~1;
            a = blended(row, 1, pair + p.order.at[2]), b = blended(row, 1, pair + p.order.at[3]);
        } else {
            luma = source == I416 ? ((const u16 *)in0)[x] : in0[x] << 8;
            if (source == NV12)
                a = in1[pair + p.order.at[2]] << 8, b = in1[pair + p.order.at[3]] << 8;
            else if (source == SMOOTH || source == I416)
                a = ((const u16 *)in1)[x], b = ((const u16 *)in2)[x];
            else
                a = in1[x >> (source == I420)] << 8, b = in2[x >> (source == I420)] << 8;
        }
        luma = mulhrs(luma - 32768, p.luma) + p.bias, a -= 32768, b -= 32768;
        int green = mulhrs(a, p.green_a) + mulhrs(b, p.green_b);
        out[0][target * x] = (u8)clamp_int((luma + mulhrs(a, p.first_a)) >> 6, 0, 255);
        out[1][target * x] = (u8)clamp_int((luma + green) >> 6, 0, 255);
        out[2][target * x] = (u8)clamp_int((luma + mulhrs(b, p.third_b)) >> 6, 0, 255);
        if (target == RGB4)
            out[0][4 * x + 3] = 255;
    }
}

/* Two rows that share their chroma. The second row of luma is the last input. */
INLINE void yuv420_to_rgb(const vk_row *row, int from, int source, int target)
{
    vk_row one = {.in = {NULL, row->in[1], row->in[2]}, .width = row->width, .params = row->params};
    for (int r = 0; r < 2; r++) {
        one.in[0] = row->in[r ? row->inputs - 1 : 0], one.out[0] = row->out[r];
        yuv_to_rgb(&one, from, source, target);
    }
}

/* NV12 and I420 take two rows of RGB, and give two of luma and their chroma. */
INLINE void rgb_to_yuv(const vk_row *row, int from, int source, int target)
{
    const vk_rgb_to_yuv p = *(const vk_rgb_to_yuv *)row->params;
    const int rows = target == NV12 || target == I420 ? 2 : 1, end = row->width;
    const u8 *in[2][3];
    u8 *out[4];
    memcpy(out, row->out, sizeof out);
    for (int r = 0; r < rows; r++)
        for (int i = 0; i < 3; i++)
            in[r][i] = source == PLANAR ? row->in[3 * r + i] : (const u8 *)row->in[r] + i;
    for (int pair = from; pair < end; pair += 2) {
        int sums[3] = {0};
        for (int r = 0; r < rows; r++)
            for (int half = 0; half < 2; half++) {
                int x = min_int(pair + half, end - 1), luma = p.bias;
                for (int i = 0; i < 3; i++) {
                    luma += mulhi((unsigned)in[r][i][source * x] << 8, p.luma[i]);
                    sums[i] += in[r][i][source * x] * (64 / rows);
                }
                out[r][target == YUYV ? 2 * pair + p.order.at[half] : x] = (u8)(luma >> 8);
            }
        for (int c = 0; c < 2 && target != LUMA; c++) {
            int chroma = 128 * 64 + 32 + mulhrs(sums[0] - sums[1], p.chroma[c][0]) +
                         mulhrs(sums[2] - sums[1], p.chroma[c][1]);
            u8 *at = target == YUYV   ? out[0] + 2 * pair + p.order.at[2 + c]
                     : target == NV12 ? out[2] + pair + c
                                      : out[2 + c] + pair / 2;
            *at = (u8)clamp_int(chroma >> 6, 0, 255);
        }
    }
}

/* X(function, name, source, target, inputs, outputs) */
#define TO_RGB(X, name, source, inputs)                                                            \
    X(yuv_to_rgb, name##_to_planar, source, PLANAR, inputs, "1 1 1")                               \
    X(yuv_to_rgb, name##_to_rgb3, source, RGB3, inputs, "3")                                       \
    X(yuv_to_rgb, name##_to_rgb4, source, RGB4, inputs, "4")
#define TWO_TO_RGB(X, name, source, inputs)                                                        \
    X(yuv420_to_rgb, name##_to_rgb3_twice, source, RGB3, inputs " 1", "3 3")                       \
    X(yuv420_to_rgb, name##_to_rgb4_twice, source, RGB4, inputs " 1", "4 4")
#define TO_YUV(X, name, source, one_row)                                                           \
    X(rgb_to_yuv, name##_to_luma, source, LUMA, one_row, "1")                                      \
    X(rgb_to_yuv, name##_to_yuyv, source, YUYV, one_row, "4/2")                                    \
    X(rgb_to_yuv, name##_to_nv12, source, NV12, one_row " " one_row, "1 1 2/2")                    \
    X(rgb_to_yuv, name##_to_i420, source, I420, one_row " " one_row, "1 1 1/2 1/2")
#define YUV_KERNELS(X)                                                                             \
    TO_RGB(X, yuyv, YUYV, "4/2")                                                                   \
    TO_RGB(X, nv12, NV12, "1 2/2")                                                                 \
    TO_RGB(X, i420, I420, "1 1/2 1/2")                                                             \
    TO_RGB(X, i444, I444, "1 1 1")                                                                 \
    TO_RGB(X, p010, P010, "2 4/2")                                                                 \
    TO_RGB(X, i010, I010, "2 2/2 2/2")                                                             \
    TO_RGB(X, smooth, SMOOTH, "1 2 2")                                                             \
    TO_RGB(X, i416, I416, "2 2 2")                                                                 \
    TO_RGB(X, thirds, THIRDS, "3 6/2")                                                             \
    TO_RGB(X, thirds2, THIRDS2, "3 6/2 3 6/2")                                                     \
    TWO_TO_RGB(X, nv12, NV12, "1 2/2")                                                             \
    TWO_TO_RGB(X, i420, I420, "1 1/2 1/2")                                                         \
    TO_YUV(X, planar, PLANAR, "1 1 1")                                                             \
    TO_YUV(X, rgb3, RGB3, "3")                                                                     \
    TO_YUV(X, rgb4, RGB4, "4")

#define PORTABLE_YUV(function, name, source, target, inputs, outputs)                              \
    KERNEL(name)                                                                                   \
    {                                                                                              \
        function(row, from, source, target);                                                       \
    }
YUV_KERNELS(PORTABLE_YUV)

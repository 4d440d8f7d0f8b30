/* Kernels that change the resolution of chroma, and mix rows. */

/* params: three weights in 16ths for every row. */
#define MIX(type, sum_type)                                                                        \
    KERNEL(mix_##type)                                                                             \
    {                                                                                              \
        const u8 *weights = (const u8 *)row->params + 3 * row->y;                                  \
        const sum_type wa = weights[0], wb = weights[1], wc = weights[2];                          \
        const type *a = row->in[0], *b = row->in[1], *c = row->in[2];                              \
        type *out = row->out[0];                                                                   \
        INDEPENDENT                                                                                \
        for (int x = from, end = row->width; x < end; x++)                                         \
            out[x] = (type)((sum_type)(a[x] * wa + b[x] * wb + c[x] * wc + 8) >> 4);               \
    }

MIX(u8, uint16_t)
MIX(u16, uint32_t)

INLINE uint16_t stretched(const u8 *weights, unsigned before, unsigned at, unsigned after)
{
    return (uint16_t)((before * weights[0] + at * weights[1] + after * weights[2] + 8) >> 4);
}

/* The width is `factor` times in_width. */
#define STRETCH(factor)                                                                            \
    KERNEL(stretch##factor)                                                                        \
    {                                                                                              \
        const vk_stretch p = *(const vk_stretch *)row->params;                                     \
        const u16 *in = row->in[0];                                                                \
        u16 *out = row->out[0];                                                                    \
        const int last = row->in_width - 1;                                                        \
        INDEPENDENT                                                                                \
        for (ptrdiff_t x = from + 1; x < last; x++)                                                \
            for (int i = 0; i < factor; i++)                                                       \
                out[factor * x + i] = stretched(p.weights[i], in[x - 1], in[x], in[x + 1]);        \
        for (int i = 0; i < factor; i++) {                                                         \
            out[i] = stretched(p.weights[i], in[0], in[0], in[last > 0]);                          \
            out[factor * last + i] =                                                               \
                stretched(p.weights[i], in[last - (last > 0)], in[last], in[last]);                \
        }                                                                                          \
    }

STRETCH(2)
STRETCH(4)

/* The mean of `across` samples in each of `down` rows. A short last group repeats its last sample.
 */
#define BOX(type, across, down)                                                                    \
    KERNEL(box##across##x##down##_##type)                                                          \
    {                                                                                              \
        const type *in[down];                                                                      \
        type *out = row->out[0];                                                                   \
        const int whole = row->in_width / across, last = row->in_width - 1;                        \
        memcpy(in, row->in, sizeof in);                                                            \
        INDEPENDENT                                                                                \
        for (ptrdiff_t x = from; x < whole; x++) {                                                 \
            unsigned sum = across * down / 2;                                                      \
            for (int i = 0; i < across * down; i++)                                                \
                sum += in[i / across][across * x + i % across];                                    \
            out[x] = (type)(sum / (across * down));                                                \
        }                                                                                          \
        if (whole < row->width) {                                                                  \
            unsigned sum = across * down / 2;                                                      \
            for (int i = 0; i < across * down; i++)                                                \
                sum += in[i / across][min_int(across * whole + i % across, last)];                 \
            out[whole] = (type)(sum / (across * down));                                            \
        }                                                                                          \
    }

/* X(type, bytes, across, down) */
#define BOXES_OF(X, type, bytes)                                                                   \
    X(type, bytes, 1, 2)                                                                           \
    X(type, bytes, 1, 4)                                                                           \
    X(type, bytes, 2, 1)                                                                           \
    X(type, bytes, 2, 2)                                                                           \
    X(type, bytes, 2, 4)                                                                           \
    X(type, bytes, 4, 1)                                                                           \
    X(type, bytes, 4, 2)                                                                           \
    X(type, bytes, 4, 4)
#define BOXES(X) BOXES_OF(X, u8, 1) BOXES_OF(X, u16, 2)

#define PORTABLE_BOX(type, bytes, across, down) BOX(type, across, down)
BOXES(PORTABLE_BOX)

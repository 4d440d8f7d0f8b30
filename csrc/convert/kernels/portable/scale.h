/* Resizing: first down the rows, then along them. */

/* The rows that are present, with their weights from a table that has some for every row. */
typedef struct {
    const void *rows[VK_MAX_INPUTS];
    int index[VK_MAX_INPUTS], count;
} present_rows;

INLINE void find_present(const vk_row *row, present_rows *present)
{
    present->count = 0;
    for (int i = 0; i < row->inputs; i++)
        if (row->in[i]) {
            present->rows[present->count] = row->in[i];
            present->index[present->count++] = row->y * row->inputs + i;
        }
}

/* Sums rows of bytes with whole weights, so nothing is rounded. Result x is made of the bytes at
 * `step` * x + `place`. */
INLINE void sum_channel(const vk_row *row, u16 *out, int from, int end, int step, int place)
{
    const u8 *weights = ((const vk_row_sums *)row->params)->weights + row->y * row->inputs;
    for (int x = from; x < end; x++)
        out[x] = 0;
    for (int i = 0; i < row->inputs; i++) {
        const u8 *in = row->in[i], weight = weights[i];
        INDEPENDENT
        for (ptrdiff_t x = in ? from : end; x < end; x++)
            out[x] = (uint16_t)(out[x] + in[step * x + place] * weight);
    }
}

KERNEL(sum_rows)
{
    sum_channel(row, row->out[0], from, row->width, 1, 0);
}

KERNEL(sum_pairs)
{
    for (int c = 0; c < 2; c++)
        sum_channel(row, row->out[c], from, row->width, 2, c);
}

/* Packed 4:2:2 whose luma is every second byte, to Y, U and V. `from` is even. */
KERNEL(sum_packed)
{
    const vk_order422 order = ((const vk_row_sums *)row->params)->order;
    sum_channel(row, row->out[0], from, row->width, 2, order.at[0]);
    for (int c = 0; c < 2; c++)
        sum_channel(row, row->out[1 + c], from / 2, (row->width + 1) / 2, 4, order.at[2 + c]);
}

/* params: weights in 32768ths. Samples are taken as fractions of 65536, so that sums of bytes have
 * 7 fractional bits. Each product is truncated; the sum starts with what that loses on average. */
#define FILTER_ROWS(type, raise)                                                                   \
    KERNEL(filter_rows_##type)                                                                     \
    {                                                                                              \
        present_rows present;                                                                      \
        find_present(row, &present);                                                               \
        u16 *out = row->out[0];                                                                    \
        const int end = row->width;                                                                \
        for (int x = from; x < end; x++)                                                           \
            out[x] = (uint16_t)(present.count / 2);                                                \
        for (int i = 0; i < present.count; i++) {                                                  \
            const type *in = present.rows[i];                                                      \
            const uint16_t weight = ((const u16 *)row->params)[present.index[i]];                  \
            INDEPENDENT                                                                            \
            for (int x = from; x < end; x++)                                                       \
                out[x] = (uint16_t)(out[x] + mulhi((uint16_t)(in[x] << raise), weight));           \
        }                                                                                          \
    }

FILTER_ROWS(u8, 8)
FILTER_ROWS(u16, 0)

/* Filters `count` channels alike. Words keep 8 fractional bits, and bytes are rounded. */
INLINE void filter_columns(const vk_row *row, int from, int count, int size)
{
    const vk_columns p = *(const vk_columns *)row->params;
    for (int c = 0; c < count; c++) {
        const i16 *in = row->in[c];
        void *out = row->out[c];
        for (int x = from, end = row->width; x < end; x++) {
            int sum = 0;
            for (int i = 0; i < p.taps; i++)
                sum += in[p.starts[x] + i] * p.weights[x * p.taps + i];
            if (size == 2)
                ((u16 *)out)[x] = (uint16_t)(sum >> 13);
            else
                ((u8 *)out)[x] = (u8)min_int((sum + (1 << 20)) >> 21, 255);
        }
    }
}

/* X(channels, type) */
#define COLUMN_FILTERS(X) X(1, u8) X(1, u16) X(2, u16)
#define PORTABLE_COLUMNS(count, type)                                                              \
    KERNEL(filter##count##_columns_##type)                                                         \
    {                                                                                              \
        filter_columns(row, from, count, sizeof(type));                                            \
    }
COLUMN_FILTERS(PORTABLE_COLUMNS)

KERNEL(pick)
{
    const int32_t *starts = ((const vk_picks *)row->params)->starts;
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x++)
        out[x] = in[starts[x]];
}

/* filter_rows_u8 and filter1_columns_u8 in one, for when the width stays. */
KERNEL(blend_rows)
{
    present_rows present;
    find_present(row, &present);
    for (int x = from; x < row->width; x++) {
        unsigned sum = (unsigned)present.count / 2 + 64;
        for (int i = 0; i < present.count; i++)
            sum += mulhi(((const u8 *)present.rows[i])[x] << 8,
                         ((const u16 *)row->params)[present.index[i]]);
        ((u8 *)row->out[0])[x] = (u8)min_int((uint16_t)sum >> 7, 255);
    }
}

/* The same in floating point, for deep results and for filters with very many taps. */
#define FLOAT_ROWS(type)                                                                           \
    KERNEL(float_rows_##type)                                                                      \
    {                                                                                              \
        present_rows present;                                                                      \
        find_present(row, &present);                                                               \
        f32 *out = row->out[0];                                                                    \
        const int end = row->width;                                                                \
        for (int x = from; x < end; x++)                                                           \
            out[x] = 0.0f;                                                                         \
        for (int i = 0; i < present.count; i++) {                                                  \
            const type *in = present.rows[i];                                                      \
            const float weight = ((const f32 *)row->params)[present.index[i]];                     \
            INDEPENDENT                                                                            \
            for (int x = from; x < end; x++)                                                       \
                out[x] += (float)in[x] * weight;                                                   \
        }                                                                                          \
    }

FLOAT_ROWS(u8)
FLOAT_ROWS(u16)
FLOAT_ROWS(f32)

INLINE float filtered(const f32 *in, const float *weights, int taps)
{
    float sum = 0.5f;
    for (int i = 0; i < taps; i++)
        sum += in[i] * weights[i];
    return sum;
}

#define FLOAT_COLUMNS(type)                                                                        \
    KERNEL(float_columns_##type)                                                                   \
    {                                                                                              \
        const vk_float_columns p = *(const vk_float_columns *)row->params;                         \
        const f32 *in = row->in[0];                                                                \
        type *out = row->out[0];                                                                   \
        for (int x = from, end = row->width; x < end; x++) {                                       \
            const f32 *first = in + p.starts[x];                                                   \
            const float *weights = p.weights + x * p.taps;                                         \
            float sum = p.taps == 2   ? filtered(first, weights, 2)                                \
                        : p.taps == 3 ? filtered(first, weights, 3)                                \
                                      : filtered(first, weights, p.taps);                          \
            out[x] = (type)clamp_float(sum, p.top);                                                \
        }                                                                                          \
    }

FLOAT_COLUMNS(u8)
FLOAT_COLUMNS(u16)

/* The early stages of "best", which find the green of the red and blue sites.
 *
 * Green minus the other colour is estimated at every sample, once along its row and once along its
 * column, as Hamilton and Adams do. Along an edge that difference is steady and across it it jumps,
 * so each direction counts by the inverse square of how much its estimates vary nearby.
 *
 * These are plain loops over split rows of floats, which the compiler vectorises. Each also fills
 * as much of the margins as the next stage looks at.
 */

/* The value `dx` columns from the first of pair i. */
#define AT(rows, y, dx) (rows)[y][((dx) & 1) * half + i + ((dx) >> 1)]

/* Runs over the pairs of a row and `reach` more on each side, those in the row from an aligned
 * address on. */
/* clang-format off */
#define FOR_PAIRS(i, pairs, reach)                                                                 \
    for (ptrdiff_t side_ = 0; side_ < 2; side_++)                                                  \
        INDEPENDENT                                                                                \
        for (ptrdiff_t i = side_ ? 0 : -(reach), end_ = side_ * ((pairs) + (reach)); i < end_; i++)
/* clang-format on */

INLINE const float *first_sample(const void *row)
{
    return (const float *)row + VK_BAYER_MARGIN / sizeof(float);
}

/* Four times what the neighbours' colour is estimated to be here, minus this sample. So it is green
 * minus the other colour at red and blue sites, and the opposite at green ones. */
INLINE float difference(float far_before, float before, float own, float after, float far_after)
{
    return (before + after - own) * 2 - (far_before + far_after);
}

/* Five rows of the mosaic to the differences along the middle row, and along the columns. */
KERNEL(bayer_differences)
{
    const vk_bayer_green *p = row->params;
    const ptrdiff_t half = row->in_width / 2;
    const float *in[5];
    float *out[2] = {(float *)first_sample(row->out[0]), (float *)first_sample(row->out[1])};
    (void)from;
    for (int y = 0; y < 5; y++)
        in[y] = first_sample(row->in[y]);
    FOR_PAIRS (i, p->pairs, 2)
        for (int x = 0; x < 2; x++) {
            AT(out, 0, x) = difference(AT(in, 2, x - 2), AT(in, 2, x - 1), AT(in, 2, x),
                                       AT(in, 2, x + 1), AT(in, 2, x + 2));
            AT(out, 1, x) =
                difference(AT(in, 0, x), AT(in, 1, x), AT(in, 2, x), AT(in, 3, x), AT(in, 4, x));
        }
}

/* The differences change sign from one sample to the next, so they are compared two apart. `line`
 * is ALONG_ROW or ALONG_COLUMN. This adds up the changes at a sample and at its four corners. */
#define CHANGE(line, side, at) __builtin_fabsf(line(side, (at) - 1) - line(side, (at) + 1))
#define VARIATION(line)                                                                            \
    (((CHANGE(line, -1, -1) + CHANGE(line, -1, 1)) + (CHANGE(line, 1, -1) + CHANGE(line, 1, 1))) + \
     CHANGE(line, 0, 0))

/* 24 times green minus the sample's colour. */
#define SMOOTHED(line) ((line(0, -2) + line(0, 2)) + line(0, 0) * 2 - (line(0, -1) + line(0, 1)))

#define ALONG_ROW(side, at) AT(across, 1 + (side), x + (at))
#define ALONG_COLUMN(side, at) AT(down, 2 + (at), x + (side))

INLINE void weigh_directions(const vk_row *row, const int x)
{
    const vk_bayer_green p = *(const vk_bayer_green *)row->params;
    const ptrdiff_t half = row->in_width / 2;
    const float *across[3], *down[5];
    float *out = (float *)first_sample(row->out[0]);
    for (int y = 0; y < 3; y++)
        across[y] = first_sample(row->in[y]);
    for (int y = 0; y < 5; y++)
        down[y] = first_sample(row->in[3 + y]);
    FOR_PAIRS (i, p.pairs, 1) {
        float h = VARIATION(ALONG_ROW) + p.least, v = VARIATION(ALONG_COLUMN) + p.least;
        h *= h, v *= v;
        out[i] = (SMOOTHED(ALONG_ROW) * v + SMOOTHED(ALONG_COLUMN) * h) / ((h + v) * 24);
    }
}

/* Three rows of differences along rows and five along columns, to half a split row: green minus
 * the other colour, at the sample of each pair that is not green. */
KERNEL(bayer_green)
{
    (void)from;
    if ((((const vk_bayer_green *)row->params)->site ^ row->y) & 1)
        weigh_directions(row, 1);
    else
        weigh_directions(row, 0);
}

#undef AT

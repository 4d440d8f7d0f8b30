/* Corrections for the sensor and the lens: dead pixels and shading. The compiler vectorises them.
 */

INLINE uint16_t least(uint16_t a, uint16_t b)
{
    return a < b ? a : b;
}

INLINE uint16_t most(uint16_t a, uint16_t b)
{
    return a > b ? a : b;
}

INLINE uint16_t excess(uint16_t a, uint16_t b)
{
    return (uint16_t)(most(a, b) - b);
}

/* The eight nearest samples of the same colour: the opposite pairs along the row, the column and
 * the diagonals. */
#define NEIGHBORS(rows, left, x, right)                                                            \
    {rows[1][left], rows[1][right], rows[0][x],     rows[2][x],                                    \
     rows[0][left], rows[2][right], rows[0][right], rows[2][left]}

/* A sample is dead if it lies far outside the range of its neighbours: by twice that range, which
 * spares texture and noise, and by a quarter of the nearer end and `floor`. It then becomes the
 * mean of the pair along its row or its column, whichever agrees better. */
INLINE uint16_t repaired(const u16 *const rows[3], ptrdiff_t left, ptrdiff_t x, ptrdiff_t right,
                         uint16_t floor)
{
    const uint16_t own = rows[1][x], near[8] = NEIGHBORS(rows, left, x, right);
    uint16_t low = near[0], high = near[0];
    for (int i = 1; i < 8; i++)
        low = least(low, near[i]), high = most(high, near[i]);
    const uint16_t outside = excess(own, high) | excess(low, own);
    const int is_dead = (outside >> 1 > (uint16_t)(high - low)) & (outside > most(low >> 2, floor));
    const int is_level = (excess(near[0], near[1]) | excess(near[1], near[0])) <=
                         (excess(near[2], near[3]) | excess(near[3], near[2]));
    const uint16_t a = is_level ? near[0] : near[2], b = is_level ? near[1] : near[3];
    return is_dead ? (uint16_t)((a + b + 1) >> 1) : own;
}

/* A median is not misled by neighbours that are dead too. */
INLINE uint16_t median_near(const u16 *const rows[3], int left, int x, int right)
{
    uint16_t near[8] = NEIGHBORS(rows, left, x, right);
    for (int i = 1; i < 8; i++)
        for (int j = i; j > 0; j--) {
            const uint16_t before = near[j - 1];
            near[j - 1] = least(before, near[j]), near[j] = most(before, near[j]);
        }
    return (uint16_t)((near[3] + near[4] + 1) >> 1);
}

/* At the ends of a row, the neighbour on the other side stands in. */
INLINE int beside(int x, int step, int width)
{
    return (unsigned)(x + step) < (unsigned)width   ? x + step
           : (unsigned)(x - step) < (unsigned)width ? x - step
                                                    : x;
}

/* The inputs are the row, between the nearest rows that have its colours. */
KERNEL(bayer_repair)
{
    const vk_bayer_repair p = *(const vk_bayer_repair *)row->params;
    const u16 *const rows[3] = {row->in[0], row->in[1], row->in[2]};
    const int width = row->width, step = p.step;
    u16 *out = row->out[0];
    (void)from;
    if (p.floor) {
        INDEPENDENT
        for (ptrdiff_t x = step; x < width - step; x++)
            out[x] = repaired(rows, x - step, x, x + step, p.floor);
        for (int i = 0; i < 2 * step; i++) {
            const int x = clamp_int(i < step ? i : width + i - 2 * step, 0, width - 1);
            out[x] = repaired(rows, beside(x, -step, width), x, beside(x, step, width), p.floor);
        }
    } else {
        memcpy(out, rows[1], 2 * (size_t)width);
    }
    for (int i = p.starts[row->y]; i < p.starts[row->y + 1]; i++) {
        const int x = p.columns[i];
        out[x] = median_near(rows, beside(x, -step, width), x, beside(x, step, width));
    }
}

/* Multiplies the samples of a wide split row, and the margins as far as they are filled. */
INLINE void shade(const vk_row *row, int kind)
{
    const vk_bayer_shading p = *(const vk_bayer_shading *)row->params;
    const float unit = kind == FIXED ? 1 << FRACTION_BITS : 1;
    const float low = p.low * unit, high = p.high * unit, place = p.places[row->y];
    const float weight = place - (float)(int)place;
    for (int half = 0; half < 2; half++) {
        const ptrdiff_t first = half * (row->width / 2) + VK_BAYER_MARGIN / 4 - p.reach;
        const float *above = p.gains + (((ptrdiff_t)place * 2 + row->y % 2) * 2 + half) * p.length;
        const float *below = above + 4 * p.length;
        const u8 *in = (const u8 *)row->in[0] + 4 * first;
        u8 *out = (u8 *)row->out[0] + 4 * first;
        INDEPENDENT
        for (ptrdiff_t i = 0; i < p.length; i++) {
            float value = kind == FIXED ? (float)((const i32 *)in)[i] : ((const f32 *)in)[i];
            value = (value - low) * (above[i] + (below[i] - above[i]) * weight) + low;
            value = value < high ? value : high;
            if (kind == FIXED)
                ((i32 *)out)[i] = (int32_t)value;
            else
                ((f32 *)out)[i] = value;
        }
    }
}

KERNEL(bayer_shade_fixed)
{
    (void)from;
    shade(row, FIXED);
}

KERNEL(bayer_shade_floats)
{
    (void)from;
    shade(row, FLOATS);
}

/* A monochrome sensor has nothing to interpolate: its split row of fixed numbers, as words. */
KERNEL(bayer_unsplit)
{
    const i32 *even = (const i32 *)row->in[0] + VK_BAYER_MARGIN / 4,
              *odd = even + row->in_width / 2;
    u16 *out = row->out[0];
    INDEPENDENT
    for (ptrdiff_t i = from / 2, end = (row->width + 1) / 2; i < end; i++) {
        out[2 * i] = (uint16_t)(even[i] >> FRACTION_BITS);
        out[2 * i + 1] = (uint16_t)(odd[i] >> FRACTION_BITS);
    }
}

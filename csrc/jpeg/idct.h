/* The inverse DCT, with the arithmetic of libjpeg's accurate integer method and of its reduced
 * sizes: factors have 13 fractional bits, and 2 are kept between the passes.
 *
 * A vector of `words` holds the same coefficient of BLOCKS blocks. So the zigzag order costs
 * nothing, and nothing is transposed between the passes. `sums` are the same in 32 bits.
 *
 * Coefficients that no picture gives can overflow. Then products with the quantiser and v_plus
 * wrap in 16 bits, sums wrap in 32, and narrowing saturates, in every instruction set alike. */

/* For each place in zigzag order, 8 * row + column. */
static const uint8_t PLACES[64] = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,  12, 19, 26, 33, 40, 48,
    41, 34, 27, 20, 13, 6,  7,  14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23,
    30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
};

/* If only the first so many eighths of a block can be other than zero: how many columns that
 * touches, and how many rows of each. */
static const uint8_t COLUMNS[9] = {[1] = 4, [2] = 6, [3] = 6, [4] = 8, [6] = 8, [8] = 8};
static const uint8_t ROWS[9][8] = {
    [1] = {3, 2, 2, 1},
    [2] = {5, 4, 3, 2, 1, 1},
    [3] = {7, 6, 5, 3, 2, 1},
    [4] = {7, 6, 5, 4, 4, 3, 2, 1},
    [6] = {8, 8, 7, 7, 6, 5, 4, 3},
    [8] = {8, 8, 8, 8, 8, 8, 8, 8},
};

/* Only the first n of x can be other than zero, and a factor of 0 costs nothing. */
#define DOT(i, a, j, b) v_dot(x[i], n > (i) ? (a) : 0, x[j], n > (j) ? (b) : 0)
#define MORE(sum, i, a, j, b) v_add_dot(sum, x[i], n > (i) ? (a) : 0, x[j], n > (j) ? (b) : 0)

/* Output i is even[i] + odd[i], and the ith from the end is their difference. */
INLINE void halves_of_8(sums *even, sums *odd, const words *x, int n, sums bias)
{
    const sums dc = MORE(bias, 0, 8192, 4, 8192),
               dc_less = n > 4 ? MORE(bias, 0, 8192, 4, -8192) : dc;
    const sums outer = DOT(2, 10703, 6, 4433), inner = DOT(2, 4433, 6, -10704);
    even[0] = v_add(dc, outer), even[1] = v_add(dc_less, inner);
    even[3] = v_sub(dc, outer), even[2] = v_sub(dc_less, inner);
    if (n <= 5) {
        odd[0] = DOT(1, 11363, 3, 9633), odd[1] = DOT(1, 9633, 3, -2259);
        odd[2] = DOT(1, 6437, 3, -11362), odd[3] = DOT(1, 2260, 3, -6436);
        return;
    }
    const words x37 = v_plus(x[3], x[7]), x15 = v_plus(x[1], x[5]);
    const sums a = v_dot(x37, 9633, x15, 6437), b = v_dot(x37, -6436, x15, 9633);
    odd[0] = MORE(a, 1, 4926, 7, -7373), odd[1] = MORE(b, 3, 4177, 5, -20995);
    odd[2] = MORE(a, 3, -20995, 5, -4176), odd[3] = MORE(b, 1, -7373, 7, -4927);
}

/* The means of two outputs of the above, with 14 fractional bits. */
INLINE void halves_of_4(sums *even, sums *odd, const words *x, int n, sums bias)
{
    const sums dc = MORE(bias, 0, 16384, 0, 0), wave = DOT(2, 15137, 6, -6270);
    even[0] = v_add(dc, wave), even[1] = v_sub(dc, wave);
    odd[0] = MORE(DOT(1, 20995, 3, 7373), 5, -4926, 7, -4176);
    odd[1] = MORE(DOT(1, 8697, 3, -17799), 5, 11893, 7, -1730);
}

/* The means of four, with 15. */
INLINE void halves_of_2(sums *even, sums *odd, const words *x, int n, sums bias)
{
    even[0] = MORE(bias, 0, 16384, 0, 16384);
    odd[0] = MORE(DOT(1, 29692, 3, -10426), 5, 6967, 7, -5906);
}

INLINE void halves(int size, sums *even, sums *odd, const words *x, int n, int32_t bias)
{
    if (size == 8)
        halves_of_8(even, odd, x, n, v_sums(bias));
    else if (size == 4)
        halves_of_4(even, odd, x, n, v_sums(bias));
    else
        halves_of_2(even, odd, x, n, v_sums(bias));
}

/* In the means, some frequencies cancel. */
INLINE int matters(int size, int frequency)
{
    return !frequency || frequency % size;
}

INLINE void transform_blocks(const place *p, int size, int eighths)
{
    const int extra = size == 8 ? 0 : size == 4 ? 1 : 2, columns = COLUMNS[eighths];
    words all[64], between[8][8], x[8];
    sums even[4], odd[4];
    UNROLLED
    for (int k = 0; k < 8; k++) {
        if (k < eighths)
            v_gather(x, p, k);
        UNROLLED
        for (int i = 0; i < 8; i++)
            all[PLACES[8 * k + i]] = k < eighths ? x[i] : v_zero();
    }
    v_clear(p, eighths);

    UNROLLED
    for (int u = 0; u < columns; u++) {
        if (!matters(size, u))
            continue;
        UNROLLED
        for (int i = 0; i < 8; i++)
            x[i] = all[8 * i + u];
        halves(size, even, odd, x, ROWS[eighths][u], 1 << (10 + extra));
        UNROLLED
        for (int i = 0; i < size / 2; i++) {
            between[i][u] = v_narrow(v_add(even[i], odd[i]), 11 + extra);
            between[size - 1 - i][u] = v_narrow(v_sub(even[i], odd[i]), 11 + extra);
        }
    }

#pragma GCC unroll 1
    for (int y = 0; y < size; y++) {
        samples row[8];
        UNROLLED
        for (int u = 0; u < 8; u++)
            x[u] = u < columns && matters(size, u) ? between[y][u] : v_zero();
        halves(size, even, odd, x, columns, 257 << (17 + extra));
        UNROLLED
        for (int i = 0; i < size / 2; i++) {
            row[i] = v_samples(even[i], odd[i], 1, 18 + extra);
            row[size - 1 - i] = v_samples(even[i], odd[i], -1, 18 + extra);
        }
        v_store_row(p, y, row, size);
    }
}

static void take_means(const vk_batch *batch, int octets)
{
    for (int half = 0; half < octets; half++)
        for (int i = 0; i < VK_OCTET; i++) {
            const int dc = batch->blocks[half][batch->offsets[i]] * batch->quantizers[half][0];
            const int mean = (dc + 4 + 8 * 128) >> 3;
            batch->out[half][i] = (uint8_t)(mean < 0 ? 0 : mean > 255 ? 255 : mean);
        }
}

#define VERSIONS(X) X(8, 1) X(8, 2) X(8, 3) X(8, 4) X(8, 6) X(8, 8) X(4, 2) X(4, 4) X(4, 8) X(2, 8)
#define DEFINE_VERSION(size, eighths)                                                              \
    static __attribute__((noinline)) void transform_##size##_##eighths(const vk_batch *batch,      \
                                                                       int first)                  \
    {                                                                                              \
        const place p = v_place(batch, first, size);                                               \
        transform_blocks(&p, size, eighths);                                                       \
    }
VERSIONS(DEFINE_VERSION)

static void transform(const vk_batch *batch, int size)
{
    const int octets = batch->blocks[0] == batch->blocks[1] ? 1 : 2;
    if (size == 1)
        take_means(batch, octets);
    for (int first = 0; first < octets * VK_OCTET; first += BLOCKS) {
        const place p = v_place(batch, first, size);
        if (size < 2) {
            v_clear(&p, 8);
            continue;
        }
        const int used = size == 2 ? 8 : v_eighths_used(&p);
#define TRY_VERSION(its_size, eighths)                                                             \
    if (size == its_size && used <= eighths)                                                       \
        transform_##its_size##_##eighths(batch, first);                                            \
    else
        VERSIONS(TRY_VERSION) continue;
    }
}

void vk_lanes_portable(vk_workspace *space, int count);

const vk_jpeg_routines ROUTINES = {find_marker, unstuff, transform, vk_lanes_portable};

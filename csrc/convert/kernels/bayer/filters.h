/* The filters that give a pair of pixels their colours. They are written once, for any kind of
 * number: interpolate.h includes this file for each, with these defined:
 *
 *   NUMBER         one value, or a vector of them
 *   SAMPLE         what split rows hold
 *   LOAD(address)  the NUMBER there
 *   NAMED(name)    that name for this kind of number
 *
 * Results are 16 times the samples. For each pixel they are the colour that its row has, green,
 * and the colour that the rows above and below have.
 */

/* The sample `dx` columns from the first of the pair. */
#define AT(row, dx) LOAD((const SAMPLE *)in->rows[row] + ((dx) & 1) * in->half + i + ((dx) >> 1))

INLINE void NAMED(fast)(const window *in, ptrdiff_t i, int c, NUMBER out[2][3])
{
    const int g = !c;
    NUMBER vertical[2] = {AT(0, 0) + AT(2, 0), AT(0, 1) + AT(2, 1)};
    NUMBER outer = AT(0, 3 * c - 1) + AT(2, 3 * c - 1);
    out[c][0] = AT(1, c) * 16;
    out[c][1] = (AT(1, c - 1) + AT(1, c + 1) + vertical[c]) * 4;
    out[c][2] = (vertical[g] + outer) * 4;
    out[g][0] = (AT(1, g - 1) + AT(1, g + 1)) * 8;
    out[g][1] = AT(1, g) * 16;
    out[g][2] = vertical[g] * 8;
}

/* Malvar, He and Cutler's: bilinear, corrected by the Laplacian of the pixel's own colour. The
 * positive weights add up to 28 at most, so samples of 10 bits stay within a signed word. */
INLINE void NAMED(good)(const window *in, ptrdiff_t i, int c, NUMBER out[2][3])
{
    const int g = !c;
    NUMBER vertical[4] = {AT(1, -1) + AT(3, -1), AT(1, 0) + AT(3, 0), AT(1, 1) + AT(3, 1),
                          AT(1, 2) + AT(3, 2)};
    NUMBER peak = AT(2, c) * 4 - ((AT(2, c - 2) + AT(2, c + 2)) + (AT(0, c) + AT(4, c)));
    out[c][0] = AT(2, c) * 16;
    out[c][1] = (AT(2, c - 1) + AT(2, c + 1) + vertical[c + 1]) * 4 + peak * 2;
    out[c][2] = (vertical[c] + vertical[c + 2] + peak) * 4 - peak;

    NUMBER across = AT(2, g - 2) + AT(2, g + 2), down = AT(0, g) + AT(4, g);
    NUMBER shared = AT(2, g) * 10 - (vertical[g] + vertical[g + 2]) * 2;
    out[g][0] = (AT(2, g - 1) + AT(2, g + 1)) * 8 + shared + (down - across * 2);
    out[g][1] = AT(2, g) * 16;
    out[g][2] = vertical[g + 1] * 8 + shared + (across - down * 2);
}

/* `c` is the pixel of the pair that is not green. */
INLINE void NAMED(filter)(int method, const window *in, ptrdiff_t i, int c, NUMBER out[2][3])
{
    if (method == FAST)
        NAMED(fast)(in, i, c, out);
    else
        NAMED(good)(in, i, c, out);
}

#undef AT
#undef NUMBER
#undef SAMPLE
#undef LOAD
#undef NAMED

/* The filters that give a pair of pixels their colours. They are written once, for any type of
 * number: interpolate.h includes this file for each, with these defined:
 *
 *   NUMBER         one value, or a vector of them
 *   SAMPLE         what split rows hold
 *   LOAD(address)  the NUMBER there
 *   NAMED(name)    that name for this type of number
 *
 * and with NAMED(over), which divides a sum by a power of two and gives it in the output's levels,
 * NAMED(mean2) and NAMED(mean4), which do the same for means, and NAMED(times).
 *
 * `c` is the pixel of the pair that is not green. The results for each pixel are the colour that
 * its row has, green, and the colour that the rows above and below have.
 */

/* The sample `dx` columns from the first of the pair. */
#define AT(row, dx) LOAD((const SAMPLE *)in->rows[row] + ((dx) & 1) * in->half + i + ((dx) >> 1))
#define OVER(sum, bits) NAMED(over)(kind, sum, bits)

INLINE void NAMED(fast)(int kind, const window *in, ptrdiff_t i, int c, NUMBER out[2][3])
{
    const int g = !c, far = 3 * c - 1;
    out[c][0] = OVER(AT(1, c), 0);
    out[c][1] = NAMED(mean4)(kind, AT(0, c), AT(2, c), AT(1, g), AT(1, far));
    out[c][2] = NAMED(mean4)(kind, AT(0, g), AT(2, g), AT(0, far), AT(2, far));
    out[g][0] = NAMED(mean2)(kind, AT(1, g - 1), AT(1, g + 1));
    out[g][1] = OVER(AT(1, g), 0);
    out[g][2] = NAMED(mean2)(kind, AT(0, g), AT(2, g));
}

/* Malvar, He and Cutler's: bilinear, corrected by the Laplacian of the pixel's own colour. The
 * positive weights add up to 28 at most, so quarters stay within a signed word. */
INLINE void NAMED(good)(int kind, const window *in, ptrdiff_t i, int c, NUMBER out[2][3])
{
    const int g = !c;
    NUMBER vertical[4] = {AT(1, -1) + AT(3, -1), AT(1, 0) + AT(3, 0), AT(1, 1) + AT(3, 1),
                          AT(1, 2) + AT(3, 2)};
    NUMBER peak = AT(2, c) * 4 - ((AT(2, c - 2) + AT(2, c + 2)) + (AT(0, c) + AT(4, c)));
    NUMBER cross = AT(2, c - 1) + AT(2, c + 1) + vertical[c + 1];
    out[c][0] = OVER(AT(2, c), 0);
    out[c][1] = OVER(cross + cross + peak, 3);
    out[c][2] = OVER((vertical[c] + vertical[c + 2]) * 4 + NAMED(times)(peak, 3), 4);

    NUMBER across = AT(2, g - 2) + AT(2, g + 2), down = AT(0, g) + AT(4, g);
    NUMBER shared = NAMED(times)(AT(2, g), 5) - (vertical[g] + vertical[g + 2]);
    NUMBER beside = (AT(2, g - 1) + AT(2, g + 1)) * 4 + (shared - across);
    NUMBER above = vertical[g + 1] * 4 + (shared - down);
    out[g][0] = OVER(beside + down + beside, 4);
    out[g][1] = OVER(AT(2, g), 0);
    out[g][2] = OVER(above + across + above, 4);
}

/* The last step of "best" interpolates green minus each other colour, which changes far more slowly
 * than the colours do. Rows 0 to 2 hold that for each pair (see green.h); row 3 is the mosaic. */
INLINE void NAMED(best)(int kind, const window *in, ptrdiff_t i, int c, NUMBER out[2][3])
{
    const int g = !c, far = 4 * c - 2;
    out[c][0] = AT(3, c);
    out[c][1] = AT(3, c) + AT(1, 0);
    out[c][2] = out[c][1] - NAMED(mean4)(kind, AT(0, 0), AT(2, 0), AT(0, far), AT(2, far));
    out[g][0] = AT(3, g) - NAMED(mean2)(kind, AT(1, 0), AT(1, -far));
    out[g][1] = AT(3, g);
    out[g][2] = AT(3, g) - NAMED(mean2)(kind, AT(0, 0), AT(2, 0));
}

INLINE void NAMED(filter)(int method, int kind, const window *in, ptrdiff_t i, int c,
                          NUMBER out[2][3])
{
    if (method == FAST)
        NAMED(fast)(kind, in, i, c, out);
    else if (method == GOOD)
        NAMED(good)(kind, in, i, c, out);
    else
        NAMED(best)(kind, in, i, c, out);
}

#undef AT
#undef OVER
#undef NUMBER
#undef SAMPLE
#undef LOAD
#undef NAMED

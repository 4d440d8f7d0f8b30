/* The filters of filters.h for each type of number: words, fixed and floats, single and in vectors.
 */

enum { FAST, GOOD, BEST };

/* The rows around the one that is being made, and its own site, swap and matrix. The matrix takes
 * and gives colours in the filters' order. */
typedef struct {
    const void *rows[5]; /* at their first even samples */
    ptrdiff_t half;
    int site, swap, mixes;
    float matrix[3][4];
} window;

INLINE window window_of(const vk_row *row, int method, int kind)
{
    const vk_bayer *p = row->params;
    window in;
    in.half = row->in_width / 2;
    in.site = (p->site ^ row->y) & 1;
    in.swap = (p->swap ^ row->y) & 1;
    in.mixes = is_wide(kind) && p->mixes;
    for (int r = 0; r < (method == FAST ? 3 : method == GOOD ? 5 : 4); r++)
        in.rows[r] = (const u8 *)row->in[r] + VK_BAYER_MARGIN;
    for (int i = 0; is_wide(kind) && i < 3; i++)
        for (int j = 0; j < 4; j++)
            in.matrix[i][j] = p->matrix[in.swap ? 2 - i : i][in.swap && j < 3 ? 2 - j : j] /
                              (float)(kind == FIXED && j < 3 ? 1 << FRACTION_BITS : 1);
    return in;
}

/* Floats, or vectors of them, times a row of the matrix. */
#define MIXED(weights, colors)                                                                     \
    (((colors)[0] * (weights)[0] + (colors)[1] * (weights)[1]) +                                   \
     ((colors)[2] * (weights)[2] + (weights)[3]))

/* What to add to a sum of quarters: half a level, and the eighth that each lost on average. */
INLINE int quarters_rounding(int bits)
{
    return (5 << bits) >> 1;
}

#define ARITHMETIC(type, name)                                                                     \
    INLINE type times_##name(type value, short factor)                                             \
    {                                                                                              \
        return value * factor;                                                                     \
    }                                                                                              \
    INLINE type mean2_##name(int kind, type a, type b)                                             \
    {                                                                                              \
        return over_##name(kind, a + b, 1);                                                        \
    }                                                                                              \
    INLINE type mean4_##name(int kind, type a, type b, type c, type d)                             \
    {                                                                                              \
        return over_##name(kind, (a + b) + (c + d), 2);                                            \
    }

INLINE int over_int(int kind, int sum, int bits)
{
    if (kind == WORDS)
        return (sum + (1 << bits >> 1)) >> bits;
    /* The casts let the compiler work on words. */
    if (kind == QUARTERS)
        return (int16_t)(sum + quarters_rounding(bits)) >> (bits + 2);
    return (int16_t)(sum + (1 << bits >> 1)) >> bits;
}

ARITHMETIC(int, int)

#define NUMBER int
#define SAMPLE u16
#define LOAD(address) (*(address))
#define NAMED(name) name##_int
#include "filters.h"

/* Wide numbers are not rounded here: their samples come with the half for that. Fixed ones keep
 * their fraction if they are asked for as FLOATS. */
#define WIDE_ARITHMETIC(type, name, quotient)                                                      \
    INLINE type over_##name(int kind, type sum, int bits)                                          \
    {                                                                                              \
        (void)kind;                                                                                \
        return quotient;                                                                           \
    }                                                                                              \
    ARITHMETIC(type, name)

WIDE_ARITHMETIC(int, fixed, sum >> (kind == FIXED ? bits + FRACTION_BITS : bits))

#define NUMBER int
#define SAMPLE i32
#define LOAD(address) (*(address))
#define NAMED(name) name##_fixed
#include "filters.h"

WIDE_ARITHMETIC(float, float, sum / (float)(1 << bits))

#define NUMBER float
#define SAMPLE f32
#define LOAD(address) (*(address))
#define NAMED(name) name##_float
#include "filters.h"

#ifdef VEC
INLINE vecw over_words(int kind, vecw sum, int bits)
{
    if (kind == QUARTERS)
        return (vecw)((vecs)(sum + (uint16_t)quarters_rounding(bits)) >> (bits + 2));
    return bits ? (vecw)v_mulhrs16((vec)sum, v_set16(32768 >> bits)) : sum;
}

/* The factor is hidden from the compiler, which would shift and add instead. */
INLINE vecw times_words(vecw value, short factor)
{
    __asm__("" : "+r"(factor));
    return (vecw)v_mullo16((vec)value, v_set16(factor));
}

INLINE vecw mean_of_words(vecw a, vecw b)
{
    return (vecw)v_avg16((vec)a, (vec)b);
}

INLINE vecw mean2_words(int kind, vecw a, vecw b)
{
    return kind == QUARTERS ? over_words(kind, a + b, 1) : mean_of_words(a, b);
}

/* Full words have no room for a sum. Their mean of means is one too high when it was rounded up
 * after either of the first two was. */
INLINE vecw mean4_words(int kind, vecw a, vecw b, vecw c, vecw d)
{
    if (kind != WORDS)
        return over_words(kind, (a + b) + (c + d), 2);
    vecw first = mean_of_words(a, b), second = mean_of_words(c, d);
    return mean_of_words(first, second) - (((a ^ b) | (c ^ d)) & (first ^ second) & 1);
}

#define NUMBER vecw
#define SAMPLE u16
#define LOAD(address) ((vecw)v_load(address))
#define NAMED(name) name##_words
#include "filters.h"

WIDE_ARITHMETIC(veci, fixeds, sum >> (kind == FIXED ? bits + FRACTION_BITS : bits))

#define NUMBER veci
#define SAMPLE i32
#define LOAD(address) ((veci)v_load(address))
#define NAMED(name) name##_fixeds
#include "filters.h"

WIDE_ARITHMETIC(vecf, floats, sum / (float)(1 << bits))

#define NUMBER vecf
#define SAMPLE f32
#define LOAD(address) ((vecf)v_load(address))
#define NAMED(name) name##_floats
#include "filters.h"
#endif

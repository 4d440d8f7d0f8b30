/* The portable operations, on one block at a time. They say what the vector ones must do. */
#include <string.h>

#include "inline.h"
#include "routines.h"

enum { CHUNK = 8, BLOCKS = 1 };

/* The place of the first ff in a chunk, or CHUNK. It may pass over stuffed ones if asked to. */
INLINE int find_ff(const uint8_t *at, int skips_stuffed)
{
    (void)skips_stuffed;
    uint64_t word;
    memcpy(&word, at, sizeof word);
    const uint64_t found = (~word - 0x0101010101010101u) & word & 0x8080808080808080u;
    return found ? __builtin_ctzll(found) / 8 : CHUNK;
}

typedef int16_t words;
typedef uint32_t sums;
typedef uint8_t samples;

/* The blocks of a batch that are done together, from its block `first` on. */
typedef struct {
    int16_t *block;
    const int16_t *quantizers;
    uint8_t *out;
    ptrdiff_t stride;
} place;

INLINE place v_place(const vk_batch *batch, int first, int size)
{
    const int half = first / VK_OCTET, i = first % VK_OCTET;
    return (place){batch->blocks[half] + batch->offsets[i], batch->quantizers[half],
                   batch->out[half] + size * i, batch->stride};
}

/* After so many eighths, the blocks are zero. It need not be the least such number. */
INLINE int v_eighths_used(const place *p)
{
    int any[8] = {0};
    for (int k = 1; k < 8; k++) {
        uint64_t two[2];
        memcpy(two, p->block + 8 * k, sizeof two);
        any[k] = (two[0] | two[1]) != 0;
    }
    return any[4] | any[5] | any[6] | any[7] ? 8 : any[2] | any[3] ? 4 : any[1] ? 2 : 1;
}

/* The coefficients of one eighth, times their quantisers. */
INLINE void v_gather(words *out, const place *p, int eighth)
{
    for (int i = 0; i < 8; i++)
        out[i] = (words)(p->block[8 * eighth + i] * p->quantizers[8 * eighth + i]);
}

INLINE void v_clear(const place *p, int eighths)
{
    memset(p->block, 0, (size_t)eighths * 8 * sizeof *p->block);
}

#define v_zero() ((words)0)
#define v_plus(a, b) ((words)((a) + (b)))
#define v_sums(value) ((sums)(value))
#define v_add(a, b) ((a) + (b))
#define v_sub(a, b) ((a) - (b))
#define v_dot(a, factor_a, b, factor_b) ((sums)((a) * (factor_a)) + (sums)((b) * (factor_b)))
#define v_add_dot(sum, ...) ((sum) + v_dot(__VA_ARGS__))

INLINE int32_t clamp(int32_t value, int32_t low, int32_t high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}

INLINE words v_narrow(sums sum, int shift)
{
    return (words)clamp((int32_t)sum >> shift, INT16_MIN, INT16_MAX);
}

INLINE samples v_samples(sums a, sums b, int sign, int shift)
{
    return (samples)clamp((int32_t)(sign > 0 ? a + b : a - b) >> shift, 0, 255);
}

/* Writes row y of each block. */
INLINE void v_store_row(const place *p, int y, const samples *row, int size)
{
    for (int i = 0; i < size; i++)
        p->out[y * p->stride + i] = row[i];
}

#define ROUTINES vk_jpeg_scalar
#include "stuffing.h"

#include "idct.h"

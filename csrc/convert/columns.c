#include "columns.h"

#include <stdlib.h>

#include "dispatch.h"

enum { WIDEST_GROUP = 16, WIDEST_BLOCK = 64 };

/* What one shuffle can reach: words of two whole registers with AVX-512, else bytes of one lane. */
typedef struct {
    int group, window, picks_bytes;
} reach;

typedef struct {
    vk_columns *table;
    reach reach;
    int in_width, width;
} builder;

/* Moves on to the next tap of output x that has a weight, and returns its input, or -1. */
static int pending(const builder *b, int x, int *tap)
{
    const vk_columns *table = b->table;
    for (; x < b->width && *tap < table->taps; ++*tap)
        if (table->weights[x * table->taps + *tap])
            return table->starts[x] + *tap;
    return -1;
}

/* Lays out the group that begins at `first`, if the arrays exist. Returns the passes it takes. */
static int lay_out(const builder *b, int first)
{
    vk_columns *table = b->table;
    int taps[WIDEST_GROUP] = {0};
    for (int pass = 0;; pass++) {
        int window = -1;
        for (int i = 0; i < b->reach.group; i++) {
            int input = pending(b, first + i, &taps[i]);
            if (input >= 0 && (window < 0 || input < window))
                window = input;
        }
        if (window < 0)
            return pass;
        if (window > b->in_width - b->reach.window)
            window = b->in_width - b->reach.window;
        size_t at = (size_t)pass * (size_t)table->padded + (size_t)first;
        if (table->windows)
            table->windows[at / (size_t)b->reach.group] = window;
        for (int pick = 0; pick < 2 * b->reach.group; pick++) {
            int x = first + pick / 2, *tap = &taps[pick / 2];
            int index = pending(b, x, tap) - window;
            if (index < 0 || index >= b->reach.window)
                continue;
            if (table->windows) {
                table->picks[2 * at + pick] = b->reach.picks_bytes ? index * 0x202 + 0x100 : index;
                table->pick_weights[2 * at + pick] = table->weights[x * table->taps + *tap];
            }
            ++*tap;
        }
    }
}

vk_columns *vk_columns_new(int level, int in_width, int width, int taps, const int32_t *starts,
                           const int16_t *weights)
{
    for (int x = 0; x < width; x++)
        if (starts[x] < 0 || starts[x] > in_width - taps)
            return NULL;
    vk_columns *table = calloc(1, sizeof *table);
    if (!table)
        return NULL;
    table->taps = taps;
    table->starts = starts;
    table->weights = weights;
    table->padded = (width + WIDEST_BLOCK - 1) / WIDEST_BLOCK * WIDEST_BLOCK;
    builder b = {table, level == VK_AVX512 ? (reach){16, 64, 0} : (reach){4, 8, 1}, in_width,
                 width};
    if (level == VK_SCALAR || in_width < b.reach.window)
        return table;

    for (int x = 0; x < width; x += b.reach.group) {
        int passes = lay_out(&b, x);
        table->passes = passes > table->passes ? passes : table->passes;
    }
    size_t outputs = (size_t)table->passes * (size_t)table->padded;
    table->windows = calloc(outputs / (size_t)b.reach.group + 1, sizeof(int32_t));
    table->picks = calloc(outputs + 1, 2 * sizeof(uint16_t));
    table->pick_weights = calloc(outputs + 1, 2 * sizeof(int16_t));
    if (!table->windows || !table->picks || !table->pick_weights) {
        vk_columns_free(table);
        return NULL;
    }
    for (int x = 0; x < width; x += b.reach.group)
        lay_out(&b, x);
    return table;
}

void vk_columns_free(vk_columns *columns)
{
    free(columns->windows);
    free(columns->picks);
    free(columns->pick_weights);
    free(columns);
}

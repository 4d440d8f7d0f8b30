#include "columns.h"

#include <stdlib.h>
#include <string.h>

#include "dispatch.h"

enum { WIDEST_GROUP = 16 };

/* How an instruction set's v_filter_step reads the tables. */
typedef struct {
    int block, group, window; /* in outputs, outputs and inputs */
    int picks_bytes;          /* a pick names two bytes, and not a word */
    int taps_apart;           /* the first taps of a group come before all its second taps */
} reach;

static const reach reaches[VK_LEVELS] = {
    [VK_NEON] = {16, 4, 16, 1, 1},
    [VK_AVX2] = {32, 4, 8, 1, 0},
    [VK_AVX512] = {64, 16, 64, 0, 0},
};

typedef struct {
    vk_columns *table;
    reach reach;
    int in_width, width;
} builder;

/* Moves on to the next tap of output x that has a weight, and returns its input, or -1. */
static int pending(const vk_columns *table, int x, int *tap)
{
    for (; *tap < table->taps; ++*tap)
        if (table->weights[x * table->taps + *tap])
            return table->starts[x] + *tap;
    return -1;
}

/* Lays out the group that begins at output `first`, if given where its first pass goes. Returns
 * the passes that it takes. */
static int lay_out_group(const builder *b, int first, int32_t *windows, uint16_t *picks)
{
    const vk_columns *table = b->table;
    const reach r = b->reach;
    int taps[WIDEST_GROUP] = {0};
    for (int pass = 0;; pass++) {
        int window = -1;
        for (int i = 0; i < r.group; i++) {
            int input = pending(table, first + i, &taps[i]);
            if (input >= 0 && (window < 0 || input < window))
                window = input;
        }
        if (window < 0)
            return pass;
        if (window > b->in_width - r.window)
            window = b->in_width - r.window;
        if (windows)
            windows[pass * (r.block / r.group)] = window;
        for (int pick = 0; pick < 2 * r.group; pick++) {
            int i = r.taps_apart ? pick % r.group : pick / 2, x = first + i;
            int index = pending(table, x, &taps[i]) - window;
            if (index < 0 || index >= r.window)
                continue;
            if (picks) {
                uint16_t *at = picks + pass * 4 * r.block + pick;
                at[0] = (uint16_t)(r.picks_bytes ? index * 0x202 + 0x100 : index);
                at[r.block / 2] = (uint16_t)table->weights[x * table->taps + taps[i]];
            }
            taps[i]++;
        }
    }
}

static int lay_out_block(const builder *b, int index, int32_t *windows, uint16_t *steps)
{
    const reach r = b->reach;
    const int last = b->width - r.block, first = index * r.block < last ? index * r.block : last;
    int passes = 0;
    for (int x = 0; x < r.block; x += r.group) {
        int step = x / (r.block / 4), within = x % (r.block / 4);
        int taken = lay_out_group(b, first + x, windows ? windows + x / r.group : NULL,
                                  steps ? steps + step * r.block + 2 * within : NULL);
        passes = taken > passes ? taken : passes;
    }
    return passes;
}

static int count_blocks(const builder *b)
{
    return (b->width + b->reach.block - 1) / b->reach.block;
}

static int count_passes(const builder *b)
{
    int most = 0;
    for (int i = 0; i < count_blocks(b); i++) {
        int passes = lay_out_block(b, i, NULL, NULL);
        most = passes > most ? passes : most;
    }
    return most;
}

/* Returns 0 without memory. */
static int lay_out(const builder *b)
{
    vk_columns *table = b->table;
    const int blocks = count_blocks(b);
    table->passes = count_passes(b);
    if (!table->passes)
        return 1;
    const size_t outputs = (size_t)table->passes * (size_t)b->reach.block;
    const size_t groups = outputs / (size_t)b->reach.group, words = 4 * outputs;
    table->windows = calloc((size_t)blocks * groups, sizeof(int32_t));
    table->patterns = calloc((size_t)blocks, sizeof(int32_t));
    void *steps;
    if (!table->windows || !table->patterns ||
        posix_memalign(&steps, 64, (size_t)blocks * words * sizeof(uint16_t)))
        return 0;
    uint16_t *end = table->steps = steps;
    for (int i = 0; i < blocks; i++) {
        memset(end, 0, words * sizeof *end);
        lay_out_block(b, i, table->windows + (size_t)i * groups, end);
        uint16_t *same = table->steps;
        while (memcmp(same, end, words * sizeof *end))
            same += words;
        table->patterns[i] = (int32_t)(same - table->steps);
        end += same == end ? words : 0;
    }
    return 1;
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
    const builder b = {table, reaches[level], in_width, width};
    if (level == VK_SCALAR || in_width < b.reach.window || width < b.reach.block)
        return table;
    builder narrow = b;
    narrow.reach.window /= 2;
    table->is_narrow = level == VK_NEON && count_passes(&narrow) == 1;
    if (lay_out(table->is_narrow ? &narrow : &b))
        return table;
    vk_columns_free(table);
    return NULL;
}

void vk_columns_free(vk_columns *columns)
{
    free(columns->windows);
    free(columns->patterns);
    free(columns->steps);
    free(columns);
}

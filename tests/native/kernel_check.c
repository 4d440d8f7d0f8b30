/* Compares every kernel, at every level that this CPU has, with the portable one on random rows.
 * Each row ends at an unmapped page in one trial, and starts at one in the next. */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cases.h"

#include "bayer_cases.h"
#include "core_cases.h"
#include "packing_cases.h"

enum { ROW_BYTES = 1 << 17, ROWS = VK_MAX_INPUTS + 2 * VK_MAX_OUTPUTS };

static const char *const level_names[] = {"scalar", "neon", "avx2", "avx512"};
static const int widths[] = {1,  2,  3,  7,  8,   15,  16,  17,  31,  32,  33,  50,
                             63, 64, 65, 66, 100, 127, 128, 129, 130, 191, 257, 300};
static uint8_t *areas[ROWS];

static int make_case(test_case *c)
{
    return is(c, "jfif_") || bayer_case(c) || packing_case(c) || core_case(c);
}

static void map_areas(void)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (int i = 0; i < ROWS; i++) {
        uint8_t *all =
            mmap(NULL, ROW_BYTES + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (all == MAP_FAILED || mprotect(areas[i] = all + page, ROW_BYTES, PROT_READ | PROT_WRITE))
            abort();
    }
}

static uint8_t *place(int area, int64_t bytes, int at_end)
{
    return areas[area] + (at_end ? ROW_BYTES - bytes : 0);
}

static void fill_input(const test_case *c, uint8_t *row, int64_t bytes)
{
    /* Some rows are all extremes, which is where sums overflow. */
    int extremes = !between(0, 3);
    for (int64_t i = 0; i < bytes; i++)
        row[i] = (extremes ? 255 * between(0, 1) : between(0, 255)) &
                 (c->mask ? c->mask >> 8 * (i & 1) : 255);
    for (int64_t i = 0; c->float_rows && i < bytes; i += 4)
        memcpy(row + i, &(float){real(0, 255)}, 4);
    for (int64_t i = 0; c->wide_top && i < bytes; i += 4)
        memcpy(row + i, &(int){extremes ? c->wide_top * between(0, 1) : between(0, c->wide_top)},
               4);
}

/* Runs one trial. Returns the number of outputs and leaves them in `out` and `sizes`. */
static int run(int level, int index, int trial, int first_area, uint8_t **out, int64_t *sizes)
{
    static _Alignas(64) uint8_t params[PARAMS_BYTES], noise[PARAMS_BYTES];
    const vk_kernel *kernel = vk_kernel_at(level, index);
    for (int i = seed ? PARAMS_BYTES : 0; i < PARAMS_BYTES; i++)
        noise[i] = (uint8_t)between(0, 255);
    memcpy(params, noise, strncmp(kernel->name, "lookup", 6) ? 4096 : PARAMS_BYTES);
    seed = (uint32_t)(1 + index * 1000 + trial);
    int width = widths[trial / 2], at_end = trial % 2, outputs = 0;
    test_case c = {.name = kernel->name, .level = level, .params = params};
    c.row = (vk_row){.in_width = width, .width = width, .y = between(0, 3), .params = params};
    c.row.streams = between(0, 1);
    while (c.row.inputs < VK_MAX_INPUTS && vk_row_bytes(kernel->inputs, c.row.inputs, 1) >= 0)
        c.row.inputs++;
    if (!make_case(&c)) {
        printf("%s has no test case\n", kernel->name);
        exit(1);
    }
    for (int i = 0; i < c.row.inputs; i++) {
        int64_t bytes = c.whole_in ? c.whole_in : vk_row_bytes(kernel->inputs, i, c.row.in_width);
        uint8_t *row = place(i, bytes, at_end);
        fill_input(&c, row, bytes);
        c.row.in[i] = row;
    }
    for (; outputs < VK_MAX_OUTPUTS; outputs++) {
        if ((sizes[outputs] = vk_row_bytes(kernel->outputs, outputs, c.row.width)) < 0)
            break;
        sizes[outputs] = c.whole_out ? c.whole_out : sizes[outputs];
        c.row.out[outputs] = out[outputs] = place(first_area + outputs, sizes[outputs], at_end);
        memset(out[outputs], 0x55, (size_t)sizes[outputs]);
    }
    vk_call(kernel, &c.row);
    if (c.columns)
        vk_columns_free(c.columns);
    return outputs;
}

static int kernel_agrees(int level, int index)
{
    for (int trial = 0; trial < 2 * (int)(sizeof widths / sizeof *widths); trial++) {
        uint8_t *expected[VK_MAX_OUTPUTS], *actual[VK_MAX_OUTPUTS];
        int64_t sizes[VK_MAX_OUTPUTS];
        run(VK_SCALAR, index, trial, VK_MAX_INPUTS, expected, sizes);
        int outputs = run(level, index, trial, VK_MAX_INPUTS + VK_MAX_OUTPUTS, actual, sizes);
        for (int i = 0; i < outputs; i++)
            if (memcmp(expected[i], actual[i], (size_t)sizes[i])) {
                printf("%s differs: %s, output %d, width %d\n", vk_kernel_at(level, index)->name,
                       level_names[level], i, widths[trial / 2]);
                return 0;
            }
    }
    return 1;
}

int main(void)
{
    int failures = 0;
    map_areas();
    for (int level = 0; level < VK_LEVELS; level++) {
        int count = 0;
        for (; vk_level_supported(level) && vk_kernel_at(level, count); count++)
            failures += !kernel_agrees(level, count);
        if (count)
            printf("%s: %d kernels checked\n", level_names[level], count);
        else
            printf("%s: not checked, as this CPU lacks it\n", level_names[level]);
    }
    return failures != 0;
}

/* What a kernel is: a function that makes one row of each output from one row of each input. */
#ifndef VK_KERNEL_H
#define VK_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "v4lkit needs a little-endian CPU"
#endif

enum { VK_MAX_INPUTS = 32, VK_MAX_OUTPUTS = 6 };

/* Rows may have any alignment and may end at an unmapped page. Outputs never overlap inputs. */
typedef struct {
    const void *in[VK_MAX_INPUTS]; /* NULL where the plan gives this row no such input */
    void *out[VK_MAX_OUTPUTS];
    int inputs;
    int in_width, width; /* in pixels; in bytes for kernels that move bytes */
    int y;
    int streams;           /* the outputs would not stay in the cache: see stream.h */
    ptrdiff_t out_stride;  /* for kernels that are given a whole plane to write in */
    const void *params;    /* fixed by the plan */
    const void *variables; /* given with each frame */
} vk_row;

/* `inputs` and `outputs` give the size of each row as "bytes" or "bytes/pixels", such as
 * "1 2/2" for NV12. A final "*" repeats the last input any number of times.
 *
 * `vector`, if there is one, goes first and returns how many pixels it has done; `portable` does
 * the rest. Both give the same bytes. */
typedef struct {
    const char *name, *inputs, *outputs;
    void (*portable)(const vk_row *row, int from);
    int (*vector)(const vk_row *row);
} vk_kernel;

static inline void vk_call(const vk_kernel *kernel, const vk_row *row)
{
    int done = kernel->vector ? kernel->vector(row) : 0;
    if (done < row->width)
        kernel->portable(row, done);
}

/* The bytes in row `index` of `shapes` at this width, or -1 if there is no such row. */
int64_t vk_row_bytes(const char *shapes, int index, int64_t width);

#endif

/* A plan: row stages that lead from the planes of one frame to the planes of another.
 *
 * It is built once and then only read, so any number of threads may run it at once. The arrays and
 * parameters given to it are borrowed, and must outlive it.
 */
#ifndef VK_PLAN_H
#define VK_PLAN_H

#include "kernel.h"

enum { VK_MAX_PLANES = 4, VK_MAX_STAGES = 192, VK_MAX_THREADS = 64 };
enum { VK_OK = 0, VK_BAD_PLAN = -1, VK_NO_MEMORY = -2, VK_BAD_SIZE = -3, VK_OVERLAP = -4 };

/* In a plan, `start` is the plane's offset in a buffer. In vk_run_planes it is its address. */
typedef struct {
    uint64_t start;
    int64_t stride, row_bytes;
    int rows;
} vk_plane;

/* `size` is that of one buffer that holds all the planes. */
typedef struct {
    vk_plane planes[VK_MAX_PLANES];
    int count;
    uint64_t size;
} vk_layout;

/* Row y of a stage reads row rows[y] (y if `rows` is NULL, nothing if it is negative) of one output
 * of an earlier stage, from byte `offset` on. The first stages are the source's planes. */
typedef struct {
    int stage, output;
    int64_t offset;
    const int32_t *rows;
} vk_input;

/* Row y of a sink goes to row y * step + first of a plane. With a step of 0 the kernel is given
 * the whole plane, and finds the place itself. */
typedef struct {
    int plane, step, first;
} vk_binding;

typedef struct {
    const char *kernel;
    const void *params;
    int in_width, width, height;
    int inputs;
    vk_input in[VK_MAX_INPUTS];
    /* How many of its latest rows the stage keeps for later stages. */
    int slots;
    /* A sink instead writes `sink_height` rows to the target: its rows sink_rows[y], or y. */
    int sink_height;
    const int32_t *sink_rows;
    vk_binding bindings[VK_MAX_OUTPUTS];
} vk_stage_spec;

typedef struct vk_plan vk_plan;

/* With `threads` 0, the plan uses as many as help. */
vk_plan *vk_plan_new(int level, const vk_layout *source, const vk_layout *target, int threads);
void vk_plan_free(vk_plan *plan);

/* Returns the number of the new stage, or an error if it would leave the rows that it is given. */
int vk_plan_add(vk_plan *plan, const vk_stage_spec *spec);

/* The memory that each thread needs. */
size_t vk_plan_scratch(const vk_plan *plan);

/* Both check every size before the first byte moves. */
int vk_run(const vk_plan *plan, const void *source, size_t source_size, void *target,
           size_t target_size);
int vk_run_planes(const vk_plan *plan, const vk_plane *source, const vk_plane *target,
                  const void *variables);

#endif

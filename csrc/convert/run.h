/* The steps of running a plan, for a decoder that makes the source's rows as they are needed. */
#ifndef VK_RUN_H
#define VK_RUN_H

#include "stage.h"

/* One thread's pass over a band of units, which it may write in any order. */
typedef struct {
    const vk_plan *plan;
    const vk_plane *source, *target;
    const void *variables;
    /* A source plane that holds only its latest rows is a ring, which ignores these bits of y. */
    int ignored_bits[VK_MAX_PLANES];
    /* Set by vk_start_band. */
    uint8_t *rows;
    vk_tag *tags;
    uint32_t clock;
    int rows_per_unit[VK_MAX_PLANES];
} vk_worker;

static inline int vk_rows_per_unit(const vk_plan *plan, int sink)
{
    return (plan->sinks[sink]->spec.sink_height + plan->units - 1) / plan->units;
}

/* `scratch` has vk_plan_scratch bytes. */
void vk_start_band(vk_worker *worker, void *scratch);
void vk_write_unit(vk_worker *worker, int unit);
void vk_finish_band(const vk_worker *worker);

/* How many threads to use for work that is worth so many. */
int vk_useful_threads(const vk_plan *plan, uint64_t shares);

/* Finds the planes in one buffer. Returns 0 if it has the wrong size. */
int vk_place(vk_plane *planes, const vk_layout *layout, const void *data, size_t size);

/* Checks that the planes are large enough, and clear of the input between those addresses. */
int vk_check_target(const vk_plan *plan, const vk_plane *target, uint64_t from, uint64_t to);

#endif

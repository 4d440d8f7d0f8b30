/* A plan as plan.c builds it and run.c runs it. */
#ifndef VK_STAGE_H
#define VK_STAGE_H

#include "plan.h"

enum { VK_MAX_SLOTS = VK_MAX_INPUTS, VK_LINE = 64 };

typedef struct {
    vk_stage_spec spec;
    const vk_kernel *kernel;
    int outputs;
    int64_t out_bytes[VK_MAX_OUTPUTS];
    /* The inputs, latest stage first. A stage only ever evicts rows of earlier stages, so rows
     * fetched in this order stay valid until all have been fetched. */
    uint8_t order[VK_MAX_INPUTS];
    int shares_rows; /* some input comes from a stage that keeps several rows */
    /* Places in a thread's scratch memory. */
    size_t rows_at, slot_size, out_at[VK_MAX_OUTPUTS];
    int first_tag;
} vk_stage;

struct vk_plan {
    int level, threads, streams;
    vk_layout source, target;
    vk_stage *stages[VK_MAX_STAGES]; /* NULL for the source's planes */
    int count;
    const vk_stage *sinks[VK_MAX_PLANES];
    int sink_count;
    /* Threads share the work out by units: the rows of the sink that has fewest. */
    int units;
    int tags;
    size_t row_memory;
};

/* Which row a slot holds, and when it was last asked for. */
typedef struct {
    int32_t y;
    uint32_t used;
} vk_tag;

#endif

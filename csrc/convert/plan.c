/* Builds a plan, and checks that each stage stays inside the rows that it is given. */
#include <stdlib.h>

#include "dispatch.h"
#include "stage.h"
#include "stream.h"

vk_plan *vk_plan_new(int level, const vk_layout *source, const vk_layout *target, int threads)
{
    vk_plan *plan = vk_level_supported(level) ? calloc(1, sizeof *plan) : NULL;
    if (plan) {
        plan->level = level;
        plan->threads = threads;
        plan->streams = vk_should_stream(source->size, target->size);
        plan->source = *source;
        plan->target = *target;
        plan->count = source->count;
    }
    return plan;
}

void vk_plan_free(vk_plan *plan)
{
    for (int i = 0; i < plan->count; i++)
        free(plan->stages[i]);
    free(plan);
}

size_t vk_plan_scratch(const vk_plan *plan)
{
    return plan->row_memory + (size_t)plan->tags * sizeof(vk_tag);
}

static int rows_exist(const int32_t *rows, int count, int lowest, int height)
{
    for (int y = 0; rows && y < count; y++)
        if (rows[y] < lowest || rows[y] >= height)
            return 0;
    return rows || count <= height;
}

static int input_fits(const vk_plan *plan, const vk_stage *stage, int index)
{
    const vk_input *in = &stage->spec.in[index];
    int64_t needed = vk_row_bytes(stage->kernel->inputs, index, stage->spec.in_width), bytes;
    int height;
    if (needed < 0 || in->stage < 0 || in->stage >= plan->count || in->offset < 0)
        return 0;
    const vk_stage *from = plan->stages[in->stage];
    if (from) {
        if (from->spec.sink_height || in->output < 0 || in->output >= from->outputs)
            return 0;
        bytes = from->out_bytes[in->output];
        height = from->spec.height;
    } else {
        const vk_plane *plane = &plan->source.planes[in->stage];
        bytes = plane->row_bytes;
        height = plane->rows;
    }
    return in->offset + needed <= bytes && rows_exist(in->rows, stage->spec.height, -1, height);
}

static int sink_fits(const vk_plan *plan, const vk_stage *stage)
{
    const vk_stage_spec *spec = &stage->spec;
    for (int i = 0; i < stage->outputs; i++) {
        const vk_binding *to = &spec->bindings[i];
        if (to->plane < 0 || to->plane >= plan->target.count || to->step < 0 || to->first < 0)
            return 0;
        if (to->step && stage->out_bytes[i] > plan->target.planes[to->plane].row_bytes)
            return 0;
    }
    return plan->sink_count < VK_MAX_PLANES &&
           rows_exist(spec->sink_rows, spec->sink_height, 0, spec->height);
}

static int stage_fits(const vk_plan *plan, vk_stage *stage)
{
    const vk_stage_spec *spec = &stage->spec;
    if (!stage->kernel || spec->width < 1 || spec->in_width < 1 || spec->height < 1 ||
        spec->inputs < 0 || spec->inputs > VK_MAX_INPUTS || spec->slots < 1 ||
        spec->slots > VK_MAX_SLOTS || spec->sink_height < 0)
        return 0;
    for (int64_t bytes; stage->outputs < VK_MAX_OUTPUTS; stage->outputs++) {
        if ((bytes = vk_row_bytes(stage->kernel->outputs, stage->outputs, spec->width)) < 0)
            break;
        stage->out_bytes[stage->outputs] = bytes;
    }
    for (int i = 0; i < spec->inputs; i++)
        if (!input_fits(plan, stage, i))
            return 0;
    int is_variadic = vk_row_bytes(stage->kernel->inputs, VK_MAX_INPUTS, 1) >= 0;
    if (!is_variadic && vk_row_bytes(stage->kernel->inputs, spec->inputs, 1) >= 0)
        return 0;
    return !spec->sink_height || sink_fits(plan, stage);
}

static void order_inputs(const vk_plan *plan, vk_stage *stage)
{
    const vk_input *in = stage->spec.in;
    for (int i = 0; i < stage->spec.inputs; i++) {
        const vk_stage *from = plan->stages[in[i].stage];
        stage->shares_rows |= from && from->spec.slots > 1;
        int at = i;
        for (; at > 0 && in[stage->order[at - 1]].stage < in[i].stage; at--)
            stage->order[at] = stage->order[at - 1];
        stage->order[at] = (uint8_t)i;
    }
}

static void reserve_rows(vk_plan *plan, vk_stage *stage)
{
    for (int i = 0; i < stage->outputs; i++) {
        stage->out_at[i] = stage->slot_size;
        stage->slot_size += ((size_t)stage->out_bytes[i] + VK_LINE - 1) / VK_LINE * VK_LINE;
    }
    stage->rows_at = plan->row_memory;
    stage->first_tag = plan->tags;
    plan->row_memory += stage->slot_size * (size_t)stage->spec.slots;
    plan->tags += stage->spec.slots;
}

int vk_plan_add(vk_plan *plan, const vk_stage_spec *spec)
{
    if (plan->count == VK_MAX_STAGES)
        return VK_BAD_PLAN;
    vk_stage *stage = calloc(1, sizeof *stage);
    if (!stage)
        return VK_NO_MEMORY;
    stage->spec = *spec;
    stage->kernel = vk_kernel_named(plan->level, spec->kernel);
    if (!stage_fits(plan, stage)) {
        free(stage);
        return VK_BAD_PLAN;
    }
    order_inputs(plan, stage);
    reserve_rows(plan, stage);
    if (spec->sink_height) {
        plan->sinks[plan->sink_count++] = stage;
        if (!plan->units || spec->sink_height < plan->units)
            plan->units = spec->sink_height;
    }
    plan->stages[plan->count] = stage;
    return plan->count++;
}

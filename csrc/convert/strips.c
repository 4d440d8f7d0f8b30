#include "strips.h"

#include <stdlib.h>

#include "run.h"

static const vk_span NOTHING = {INT32_MAX, -1};

static void include(vk_span *span, vk_span more)
{
    span->first = more.first < span->first ? more.first : span->first;
    span->last = more.last > span->last ? more.last : span->last;
}

/* The strips behind each row of a stage, given those of the earlier stages. */
static vk_span *trace_stage(const vk_stage_spec *spec, vk_span *const *earlier,
                            const int *strip_rows)
{
    vk_span *spans = malloc((size_t)spec->height * sizeof *spans);
    for (int y = 0; spans && y < spec->height; y++) {
        spans[y] = NOTHING;
        for (const vk_input *in = spec->in; in < spec->in + spec->inputs; in++) {
            int row = in->rows ? in->rows[y] : y;
            if (row >= 0 && earlier[in->stage]) {
                include(&spans[y], earlier[in->stage][row]);
            } else if (row >= 0) {
                int strip = row / strip_rows[in->stage];
                include(&spans[y], (vk_span){strip, strip});
            }
        }
    }
    return spans;
}

static int trace_units(const vk_plan *plan, const int *strip_rows, vk_span *units)
{
    vk_span *spans[VK_MAX_STAGES] = {0};
    int traced = plan->source.count, sink = 0;
    for (int unit = 0; unit < plan->units; unit++)
        units[unit] = NOTHING;
    for (; traced < plan->count; traced++) {
        const vk_stage_spec *spec = &plan->stages[traced]->spec;
        if (!(spans[traced] = trace_stage(spec, spans, strip_rows)))
            break;
        int per_unit = spec->sink_height ? vk_rows_per_unit(plan, sink++) : 1;
        for (int y = 0; y < spec->sink_height; y++)
            include(&units[y / per_unit], spans[traced][spec->sink_rows ? spec->sink_rows[y] : y]);
    }
    for (int i = 0; i < traced; i++)
        free(spans[i]);
    return traced == plan->count;
}

/* Fills in the steps for one direction, and returns the most strips that any needs. */
static int order_steps(vk_span *steps, const vk_span *units, int count, int upwards)
{
    vk_span before = NOTHING, after = NOTHING;
    int most = 1;
    for (int i = 0; i < count; i++) {
        include(&before, units[upwards ? count - 1 - i : i]);
        steps[i].last = before.last;
    }
    for (int i = count - 1; i >= 0; i--) {
        include(&after, units[upwards ? count - 1 - i : i]);
        steps[i].first = after.first;
        if (after.first <= steps[i].last && steps[i].last - after.first >= most)
            most = steps[i].last - after.first + 1;
    }
    return most;
}

static void find_columns(const vk_plan *plan, vk_span *columns)
{
    for (int i = 0; i < VK_MAX_PLANES; i++)
        columns[i] = NOTHING;
    for (int i = plan->source.count; i < plan->count; i++) {
        const vk_stage *stage = plan->stages[i];
        for (int j = 0; j < stage->spec.inputs; j++) {
            const vk_input *in = &stage->spec.in[j];
            int64_t end = in->offset + vk_row_bytes(stage->kernel->inputs, j, stage->spec.in_width);
            if (in->stage < plan->source.count)
                include(&columns[in->stage], (vk_span){(int32_t)in->offset, (int32_t)end - 1});
        }
    }
}

vk_schedule *vk_schedule_new(const vk_plan *plan, const int *strip_rows)
{
    const int count = plan->units;
    vk_schedule *schedule = malloc(sizeof *schedule + (size_t)count * sizeof(vk_span));
    vk_span *units = malloc((size_t)count * sizeof *units);
    if (schedule && units && trace_units(plan, strip_rows, units)) {
        int down = order_steps(schedule->strips, units, count, 0);
        schedule->upwards = order_steps(schedule->strips, units, count, 1) < down;
        int most = order_steps(schedule->strips, units, count, schedule->upwards);
        for (schedule->ring = 1; schedule->ring < most;)
            schedule->ring *= 2;
        find_columns(plan, schedule->columns);
    } else {
        free(schedule);
        schedule = NULL;
    }
    free(units);
    return schedule;
}

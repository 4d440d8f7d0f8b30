/* Runs a plan. Each sink asks for the rows that it needs, and each stage keeps its latest ones, so
 * a row goes through all the stages while it is in the cache. */
#include "run.h"

#include "pool.h"
#include "scratch.h"
#include "stream.h"

/* Waking a thread costs about as much as moving a fifth of this. */
enum { WORK_PER_THREAD = 1 << 20, BANDS_PER_THREAD = 6, USEFUL_THREADS = 8 };

typedef struct {
    const vk_plan *plan;
    const vk_plane *source, *target;
    const void *variables;
    int bands;
} job;

static uint8_t *plane_row(const vk_plane *plane, int y)
{
    return (uint8_t *)(uintptr_t)plane->start + (ptrdiff_t)plane->stride * y;
}

static uint8_t *slot_row(const vk_worker *w, const vk_stage *stage, int slot, int output)
{
    return w->rows + stage->rows_at + stage->slot_size * (size_t)slot + stage->out_at[output];
}

/* The slot that holds row y, which now counts as the latest used; or -1. */
static int touch(vk_worker *w, const vk_stage *stage, int y)
{
    vk_tag *tags = w->tags + stage->first_tag;
    for (int slot = 0; slot < stage->spec.slots; slot++)
        if (tags[slot].y == y) {
            tags[slot].used = ++w->clock;
            return slot;
        }
    return -1;
}

static void compute(vk_worker *w, const vk_stage *stage, vk_row *row, int y);

static int fill_slot(vk_worker *w, const vk_stage *stage, int y)
{
    vk_tag *tags = w->tags + stage->first_tag;
    int oldest = 0;
    for (int slot = 1; slot < stage->spec.slots; slot++)
        if (tags[slot].used < tags[oldest].used)
            oldest = slot;
    vk_row row;
    for (int i = 0; i < stage->outputs; i++)
        row.out[i] = slot_row(w, stage, oldest, i);
    compute(w, stage, &row, y);
    tags[oldest] = (vk_tag){y, ++w->clock};
    return oldest;
}

/* Rows that are already there must not be evicted to make room for the others. */
static void touch_inputs(vk_worker *w, const vk_stage *stage, int first, int y)
{
    for (int i = first; i < stage->spec.inputs; i++) {
        const vk_input *in = &stage->spec.in[stage->order[i]];
        const vk_stage *from = w->plan->stages[in->stage];
        int wanted = in->rows ? in->rows[y] : y;
        if (from && from->spec.slots > 1 && wanted >= 0)
            touch(w, from, wanted);
    }
}

static void fetch_inputs(vk_worker *w, const vk_stage *stage, vk_row *row, int y)
{
    int is_safe = !stage->shares_rows;
    for (int i = 0; i < stage->spec.inputs; i++) {
        const int index = stage->order[i];
        const vk_input *in = &stage->spec.in[index];
        const vk_stage *from = w->plan->stages[in->stage];
        const int wanted = in->rows ? in->rows[y] : y;
        if (wanted < 0) {
            row->in[index] = NULL;
        } else if (!from) {
            const int y_in_ring = wanted & ~w->ignored_bits[in->stage];
            row->in[index] = plane_row(&w->source[in->stage], y_in_ring) + in->offset;
        } else {
            int slot = touch(w, from, wanted);
            if (slot < 0) {
                if (!is_safe)
                    touch_inputs(w, stage, i + 1, y);
                is_safe = 1;
                slot = fill_slot(w, from, wanted);
            }
            row->in[index] = slot_row(w, from, slot, in->output) + in->offset;
        }
    }
}

/* Makes row y of a stage where row->out points. */
static void compute(vk_worker *w, const vk_stage *stage, vk_row *row, int y)
{
    const vk_stage_spec *spec = &stage->spec;
    fetch_inputs(w, stage, row, y);
    row->inputs = spec->inputs;
    row->in_width = spec->in_width;
    row->width = spec->width;
    row->y = y;
    row->streams = spec->sink_height && w->plan->streams;
    row->params = spec->params;
    row->variables = w->variables;
    vk_call(stage->kernel, row);
}

static void write_row(vk_worker *w, const vk_stage *sink, int y)
{
    vk_row row;
    for (int i = 0; i < sink->outputs; i++) {
        const vk_binding *to = &sink->spec.bindings[i];
        const vk_plane *plane = &w->target[to->plane];
        int at = y * to->step + to->first;
        /* A kernel that makes two rows has one too many at the end of an odd frame. */
        int exists = at < w->plan->target.planes[to->plane].rows;
        row.out[i] = exists ? plane_row(plane, at) : slot_row(w, sink, 0, i);
        row.out_stride = (ptrdiff_t)plane->stride;
    }
    compute(w, sink, &row, sink->spec.sink_rows ? sink->spec.sink_rows[y] : y);
}

void vk_start_band(vk_worker *w, void *scratch)
{
    const vk_plan *plan = w->plan;
    w->rows = scratch;
    w->tags = (vk_tag *)(w->rows + plan->row_memory);
    w->clock = 0;
    for (int i = 0; i < plan->tags; i++)
        w->tags[i] = (vk_tag){-1, 0};
    for (int i = 0; i < plan->sink_count; i++)
        w->rows_per_unit[i] = vk_rows_per_unit(plan, i);
}

void vk_write_unit(vk_worker *w, int unit)
{
    const vk_plan *plan = w->plan;
    for (int i = 0; i < plan->sink_count; i++)
        for (int y = unit * w->rows_per_unit[i]; y < (unit + 1) * w->rows_per_unit[i]; y++)
            if (y < plan->sinks[i]->spec.sink_height)
                write_row(w, plan->sinks[i], y);
}

void vk_finish_band(const vk_worker *w)
{
    if (w->plan->streams)
        vk_finish_streaming();
}

static void run_band(void *argument, int band, void *scratch)
{
    const job *job = argument;
    vk_worker w = {
        .plan = job->plan,
        .source = job->source,
        .target = job->target,
        .variables = job->variables,
    };
    vk_start_band(&w, scratch);
    int end = job->plan->units * (band + 1) / job->bands;
    for (int unit = job->plan->units * band / job->bands; unit < end; unit++)
        vk_write_unit(&w, unit);
    vk_finish_band(&w);
}

int vk_useful_threads(const vk_plan *plan, uint64_t shares)
{
    if (plan->threads)
        return plan->threads;
    if (shares < 2)
        return 1;
    int cpus = vk_pool_cpus();
    cpus = cpus < USEFUL_THREADS ? cpus : USEFUL_THREADS;
    return shares < (uint64_t)cpus ? (int)shares : cpus;
}

static void find_span(const vk_plane *given, const vk_plane *planned, uint64_t span[2])
{
    int64_t last = given->stride * (planned->rows - 1);
    span[0] = given->start + (uint64_t)(last < 0 ? last : 0);
    span[1] = given->start + (uint64_t)(last < 0 ? 0 : last) + (uint64_t)planned->row_bytes;
}

static int planes_fit(const vk_plane *given, const vk_layout *layout)
{
    for (int i = 0; i < layout->count; i++)
        if (given[i].rows < layout->planes[i].rows ||
            given[i].row_bytes < layout->planes[i].row_bytes)
            return 0;
    return 1;
}

int vk_check_target(const vk_plan *plan, const vk_plane *target, uint64_t from, uint64_t to)
{
    if (!planes_fit(target, &plan->target))
        return VK_BAD_SIZE;
    for (int i = 0; i < plan->target.count; i++) {
        uint64_t written[2];
        find_span(&target[i], &plan->target.planes[i], written);
        if (from < written[1] && written[0] < to)
            return VK_OVERLAP;
    }
    return VK_OK;
}

int vk_run_planes(const vk_plan *plan, const vk_plane *source, const vk_plane *target,
                  const void *variables)
{
    if (!plan->sink_count || !plan->source.count)
        return VK_BAD_PLAN;
    if (!planes_fit(source, &plan->source))
        return VK_BAD_SIZE;
    for (int i = 0; i < plan->source.count; i++) {
        uint64_t read[2];
        find_span(&source[i], &plan->source.planes[i], read);
        int status = vk_check_target(plan, target, read[0], read[1]);
        if (status)
            return status;
    }
    void *scratch = vk_scratch(vk_plan_scratch(plan));
    if (!scratch)
        return VK_NO_MEMORY;
    int threads =
        vk_useful_threads(plan, (plan->source.size + plan->target.size) / WORK_PER_THREAD);
    int bands = threads * BANDS_PER_THREAD;
    job job = {plan, source, target, variables, bands < plan->units ? bands : plan->units};
    if (threads == 1 || job.bands == 1 ||
        !vk_pool_run(run_band, &job, job.bands, threads, vk_plan_scratch(plan))) {
        job.bands = 1;
        run_band(&job, 0, scratch);
    }
    return VK_OK;
}

int vk_place(vk_plane *planes, const vk_layout *layout, const void *data, size_t size)
{
    for (int i = 0; i < layout->count; i++) {
        uint64_t span[2];
        planes[i] = layout->planes[i];
        find_span(&planes[i], &planes[i], span);
        if (span[1] > size)
            return 0;
        planes[i].start += (uintptr_t)data;
    }
    return size == layout->size;
}

int vk_run(const vk_plan *plan, const void *source, size_t source_size, void *target,
           size_t target_size)
{
    vk_plane from[VK_MAX_PLANES], to[VK_MAX_PLANES];
    if (!vk_place(from, &plan->source, source, source_size) ||
        !vk_place(to, &plan->target, target, target_size))
        return VK_BAD_SIZE;
    return vk_run_planes(plan, from, to, NULL);
}

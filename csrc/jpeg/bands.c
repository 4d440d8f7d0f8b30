/* Runs a decoder. Each thread takes a band of the result, and decodes the strips behind it just
 * before the plan reads them. */
#include "../convert/pool.h"
#include "../convert/scratch.h"
#include "decoder.h"

enum { MAX_BANDS = 2 * VK_MAX_THREADS };
/* Below this, waking a thread costs about what it saves. */
enum { PIXELS_PER_THREAD = 100000 };
/* Huffman decoding takes as long for a byte as the rest takes for this many pixels. */
enum { PIXELS_PER_BYTE = 5 };

typedef struct {
    const vk_jpeg *decoder;
    const vk_jpeg_frame *frame;
    const vk_plane *target;
    int count;
    /* Band i has the schedule's steps from steps[i] up to steps[i + 1]. */
    int steps[MAX_BANDS + 1];
    vk_bookmark starts[MAX_BANDS];
    int results[MAX_BANDS];
} job;

static int read_band(const job *job, int band, uint8_t *scratch, vk_reader *reader)
{
    const vk_jpeg *decoder = job->decoder;
    const vk_schedule *schedule = decoder->schedule;
    vk_plane rings[3];
    vk_worker worker = {.plan = decoder->plan, .source = rings, .target = job->target};
    for (int c = 0; c < decoder->shape.components; c++) {
        const vk_component *own = &decoder->components[c];
        rings[c] = (vk_plane){.start = (uintptr_t)(scratch + own->at), .stride = own->stride};
        worker.ignored_bits[c] = -(schedule->ring * own->down * own->size);
    }
    vk_start_reading(reader, &job->starts[band]);
    vk_start_band(&worker, scratch);
    int strip = 0;
    for (int step = job->steps[band]; step < job->steps[band + 1]; step++) {
        const vk_span needed = schedule->strips[step];
        strip = strip > needed.first ? strip : needed.first;
        while (strip <= needed.last && vk_decode_strip(decoder, reader, scratch, strip))
            strip++;
        if (reader->status)
            break;
        vk_write_unit(&worker, schedule->upwards ? decoder->plan->units - 1 - step : step);
    }
    vk_finish_band(&worker);
    return vk_finish_reading(reader);
}

static void run_band(void *argument, int band, void *scratch)
{
    job *job = argument;
    const vk_jpeg *decoder = job->decoder;
    vk_reader reader;
    reader.frame = job->frame;
    reader.routines = &decoder->routines;
    reader.space = vk_kept_memory(sizeof(vk_workspace));
    reader.is_careful = decoder->is_careful;
    reader.left = decoder->left;
    reader.right = decoder->right;
    reader.stop = decoder->schedule->strips[job->steps[band + 1] - 1].last + 1;
    reader.stop *= job->frame->columns;
    int status = reader.space ? read_band(job, band, scratch, &reader) : VK_NO_MEMORY;
    if (status > 0 && !reader.is_careful) {
        reader.is_careful = 1;
        status = read_band(job, band, scratch, &reader);
    }
    job->results[band] = status;
}

static int is_one_interval(const vk_jpeg_frame *frame)
{
    return frame->interval >= frame->columns * frame->rows;
}

/* Without restart markers, the second thread has to read through the first one's data, which is
 * some part of the work. The two finish together if the first has 1 / (2 - part) of the strips. */
static int first_of_two(const vk_jpeg_frame *frame, int strips)
{
    const uint64_t pixels = (uint64_t)frame->shape.width * (uint64_t)frame->shape.height;
    const uint64_t reading = (uint64_t)(frame->end - frame->scan) * PIXELS_PER_BYTE + pixels / 3;
    return (int)((uint64_t)strips * (reading + pixels) / (reading + 2 * pixels));
}

/* How many of the `left` strips the next band should have. */
static int band_height(const job *job, int threads, int left)
{
    const vk_jpeg_frame *frame = job->frame;
    const int later = threads - job->count;
    if (threads == 1)
        return left;
    if (is_one_interval(frame))
        return job->count ? left : first_of_two(frame, left);
    /* Short bands at the end let the threads finish together. But they do not pay where strips are
     * needed by two bands, or where a band would start far into an interval. */
    const int rows = vk_ceil_div(frame->interval, frame->columns);
    if (job->decoder->schedule->ring > 1 || rows > 1)
        return vk_ceil_div(vk_ceil_div(left, later > 1 ? later : 1), rows) * rows;
    return vk_ceil_div(2 * left, 3 * threads * VK_LANES) * VK_LANES;
}

/* The bands' strips leave no gap, so the same data is checked for any number of threads. */
static void cut_bands(job *job, int threads)
{
    const vk_span *strips = job->decoder->schedule->strips;
    const int steps = job->decoder->plan->units, end = strips[steps - 1].last + 1;
    int step = 0, strip = vk_min(strips[0].first, end);
    for (job->count = 0; step < steps; job->count++) {
        job->steps[job->count] = step;
        job->starts[job->count].unit = vk_min(strips[step].first, strip) * job->frame->columns;
        const int height =
            job->count < MAX_BANDS - 1 ? band_height(job, threads, end - strip) : end;
        for (step++; step < steps && strips[step].last < strip + height;)
            step++;
        strip = strips[step - 1].last < strip ? strip : strips[step - 1].last + 1;
    }
    job->steps[job->count] = steps;
}

static int choose_threads(const vk_jpeg *decoder, const vk_jpeg_frame *frame)
{
    const vk_span *strips = decoder->schedule->strips;
    const int64_t rows = (int64_t)strips[decoder->plan->units - 1].last + 1 - strips[0].first;
    const int64_t pixels = rows * 8 * frame->shape.down[0] * frame->shape.width;
    int threads = vk_useful_threads(decoder->plan, pixels > 0 ? pixels / PIXELS_PER_THREAD : 0);
    return is_one_interval(frame) ? vk_min(threads, 2) : threads;
}

int vk_jpeg_run_planes(const vk_jpeg *decoder, const void *data, size_t size,
                       const vk_plane *target)
{
    vk_jpeg_frame frame;
    const uint64_t address = (uintptr_t)data;
    int status = vk_check_target(decoder->plan, target, address, address + size);
    if (status || (status = vk_read_header(&frame, data, size)))
        return status;
    if (memcmp(&frame.shape, &decoder->shape, sizeof frame.shape))
        return VK_JPEG_OTHER_SHAPE;
    job job;
    job.decoder = decoder;
    job.frame = &frame;
    job.target = target;
    const int threads = choose_threads(decoder, &frame);
    cut_bands(&job, threads);
    if ((status = vk_check_scan(&frame, &decoder->routines, job.starts, job.count)))
        return status;
    void *scratch = vk_scratch(decoder->scratch_size);
    if (!scratch)
        return VK_NO_MEMORY;
    if (job.count == 1 || !vk_pool_run(run_band, &job, job.count, threads, decoder->scratch_size)) {
        job.steps[job.count = 1] = decoder->plan->units;
        run_band(&job, 0, scratch);
    }
    for (int band = 0; band < job.count && !status; band++)
        status = job.results[band];
    return status;
}

int vk_jpeg_run(const vk_jpeg *decoder, const void *data, size_t size, void *target,
                size_t target_size)
{
    vk_plane planes[VK_MAX_PLANES];
    if (!vk_place(planes, &decoder->plan->target, target, target_size))
        return VK_BAD_SIZE;
    return vk_jpeg_run_planes(decoder, data, size, planes);
}

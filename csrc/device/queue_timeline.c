/* What sequence numbers and timestamps say about losses and about a buffer's age. */
#include <math.h>
#include <time.h>

#include "queue_state.h"

/* A timestamp further than this from when the driver had the buffer is from another clock. The
 * flag that names the clock is not consulted: drivers set it wrongly in both directions. */
static const double CLOCK_SLACK = 1.0;

double vk_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* Cameras slow down in dim light without saying so. The median of the last few gaps follows that
 * within three frames, and ignores a hiccup. Stamps jitter by a tenth of a gap, so the result is
 * the mean of all recent gaps that agree with the median. */
static void measure(struct vk_timeline *line, double gap)
{
    enum { FEW = 5 };
    line->gap[line->gaps++ % VK_GAPS] = gap;
    double sorted[FEW];
    unsigned count = line->gaps < FEW ? (unsigned)line->gaps : FEW;
    for (unsigned i = 0; i < count; i++) {
        double each = line->gap[(line->gaps - 1 - i) % VK_GAPS];
        unsigned at = i;
        for (; at && sorted[at - 1] > each; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = each;
    }
    double median = count ? sorted[(count - 1) / 2] : gap, sum = 0, agreeing = 0;
    for (unsigned i = 0; i < VK_GAPS; i++)
        if (fabs(line->gap[i] - median) <= median / 5)
            sum += line->gap[i], agreeing++;
    line->interval = sum / agreeing;
}

/* After a failed transfer, uvcvideo returns all its buffers as errors. Those that it had not begun
 * to fill have no number and no time, or those of a frame that it discarded earlier. */
static bool is_cancelled(const struct vk_timeline *line, const struct vk_ticket *ticket)
{
    if ((ticket->flags & (V4L2_BUF_FLAG_ERROR | V4L2_BUF_FLAG_TIMESTAMP_MASK)) !=
        (V4L2_BUF_FLAG_ERROR | V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC))
        return false;
    bool steps_back = ticket->sequence - line->sequence > INT32_MAX;
    return (!ticket->sequence && !ticket->timestamp) ||
           (line->begun && steps_back && ticket->timestamp < line->timestamp);
}

static bool had_next_buffer(const struct vk_queue *queue, double when)
{
    for (uint32_t i = 0; i < queue->count; i++)
        if (queue->slot[i].state == VK_QUEUED && queue->slot[i].queued_at <= when)
            return true;
    return false;
}

void vk_timeline_add(struct vk_queue *queue, struct vk_ticket *ticket, double queued_at)
{
    struct vk_timeline *line = &queue->timeline;
    double now = line->taken_at = vk_now(), stamp = ticket->timestamp;
    if ((ticket->cancelled = is_cancelled(line, ticket))) {
        line->cancelled = true;
        ticket->time = now;
        return;
    }
    /* Modulo 2^32. A number that repeats (two fields, a driver that never counts) or steps back (a
     * restart) is no loss. */
    uint32_t step = line->begun ? ticket->sequence - line->sequence : 0;
    bool ahead = step && step <= INT32_MAX;
    if (ahead)
        queue->counts.dropped += step - 1;
    /* Not every driver counts the frames for which it had no buffer. */
    if (ahead && stamp > line->counted_at && (step > 1 || !line->starved))
        measure(line, (stamp - line->counted_at) / step);
    if (step || !line->begun)
        line->counted_at = stamp;

    bool stuck = line->begun && stamp == line->timestamp;
    line->foreign_clock = stuck || stamp < queued_at - CLOCK_SLACK || stamp > now + CLOCK_SLACK;
    double shifted = stamp + line->offset;
    if (!line->foreign_clock)
        line->offset = 0;
    else if (stuck || shifted > now || shifted < queued_at - CLOCK_SLACK)
        line->offset = now - stamp;
    ticket->time = stamp + line->offset;
    ticket->estimated = line->foreign_clock;

    line->begun = true;
    line->cancelled &= (ticket->flags & V4L2_BUF_FLAG_ERROR) != 0;
    line->starved = !had_next_buffer(queue, ticket->time);
    line->sequence = ticket->sequence;
    line->field = ticket->field;
    line->timestamp = stamp;
}

bool vk_timeline_repeats(const struct vk_timeline *line, const struct vk_ticket *ticket)
{
    return line->begun && !line->foreign_clock && ticket->sequence == line->sequence &&
           ticket->field == line->field && ticket->timestamp == line->timestamp &&
           !(ticket->flags & (V4L2_BUF_FLAG_TIMESTAMP_COPY | V4L2_BUF_FLAG_LAST)) &&
           ticket->timestamp > vk_now() - CLOCK_SLACK;
}

enum vk_age vk_timeline_age(const struct vk_timeline *line, const struct vk_ticket *ticket,
                            double queued_at, double fresh_at, double interval)
{
    /* Just under the two intervals that are promised. */
    const double most = 1.9;
    if (ticket->cancelled)
        return VK_FRESH;
    bool believed = interval <= 0 || line->gaps >= VK_LEAST_GAPS;
    double measured = believed ? fmin(line->interval, CLOCK_SLACK) : interval;
    double shorter = interval > 0 ? fmin(interval, measured) : measured;
    double oldest = fresh_at - most * fmax(interval, measured);
    if (ticket->estimated) {
        /* A buffer is filled after it is queued, and after the driver last had none ready. */
        return fmax(queued_at, line->empty_at) >= oldest ? VK_FRESH : VK_STALE;
    }
    /* One interval after a frame's end, its successor is complete. But many drivers stamp a frame
     * at its start without saying so, and only the lack of a successor shows it, provided that
     * there was a buffer for one. */
    if (ticket->time >= fresh_at - shorter)
        return VK_FRESH;
    bool at_start = (ticket->flags & V4L2_BUF_FLAG_TSTAMP_SRC_MASK) == V4L2_BUF_FLAG_TSTAMP_SRC_SOE;
    if (line->starved && !at_start)
        oldest = fresh_at - fmax(interval, measured);
    return ticket->time >= oldest ? VK_FRESH_IF_NEWEST : VK_STALE;
}

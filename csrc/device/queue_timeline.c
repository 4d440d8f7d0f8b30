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

void vk_timeline_add(struct vk_queue *queue, struct vk_ticket *ticket, double queued_at)
{
    struct vk_timeline *line = &queue->timeline;
    double now = vk_now(), stamp = ticket->timestamp;
    /* Modulo 2^32. A number that repeats (two fields, a driver that never counts) or steps back (a
     * restart) is no loss. */
    uint32_t step = line->begun ? ticket->sequence - line->sequence : 0;
    if (step > 1 && step <= INT32_MAX)
        queue->counts.dropped += step - 1;
    if (step == 1 && stamp > line->timestamp)
        line->interval = fmin(stamp - line->timestamp, CLOCK_SLACK);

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
    if (interval <= 0)
        interval = line->interval;
    if (ticket->estimated) {
        /* A buffer is filled after it is queued, and after the driver last had none ready. */
        return fmax(queued_at, line->empty_at) >= fresh_at - most * interval ? VK_FRESH : VK_STALE;
    }
    /* One interval after a frame's end, its successor is complete. But many drivers stamp a frame
     * at its start without saying so, and only the lack of a successor shows it. */
    if (ticket->time >= fresh_at - interval)
        return VK_FRESH;
    return ticket->time >= fresh_at - most * interval ? VK_FRESH_IF_NEWEST : VK_STALE;
}

#include "activity.h"

#include <errno.h>

#include "queue_state.h"

int vk_queue_activity(struct vk_queue *queue, struct vk_activity *activity)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    const struct vk_timeline *line = &queue->timeline;
    *activity = (struct vk_activity){.delivered = line->begun,
                                     .cancelled = line->cancelled,
                                     .starved = line->starved,
                                     .last_at = line->taken_at ? line->taken_at : line->empty_at};
    /* A driver stamps a buffer when it starts to fill it. If it then discards the frame and keeps
     * the buffer, the stamp stays. */
    int result = 0;
    for (uint32_t i = 0; i < queue->count && !result; i++) {
        struct vk_exchange query = {.buffer.index = i};
        if (queue->slot[i].state != VK_QUEUED ||
            (result = VK_EXCHANGE(queue, VIDIOC_QUERYBUF, &query)))
            continue;
        const struct v4l2_buffer *buffer = &query.buffer;
        double stamp = (double)buffer->timestamp.tv_sec + (double)buffer->timestamp.tv_usec * 1e-6;
        if (stamp > line->timestamp && stamp + line->offset > activity->begun_at) {
            activity->begun_at = stamp + line->offset;
            activity->begun = buffer->sequence - line->sequence + !line->begun;
        }
    }
    return vk_queue_leave(queue, result);
}

double vk_queue_interval(struct vk_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    const struct vk_timeline *line = &queue->timeline;
    double interval = line->gaps >= VK_LEAST_GAPS ? line->interval : 0;
    pthread_mutex_unlock(&queue->lock);
    return interval;
}

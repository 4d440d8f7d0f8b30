/* Buffers going to and from the driver. A frame costs one poll, one DQBUF and one QBUF. */
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <linux/dma-buf.h>

#include "io.h"
#include "queue_state.h"

enum { LONGEST_WAIT_MS = 500, RETRY_MS = 5, COPY_ALIGNMENT = 64 };

static bool uses_file(const struct vk_queue *queue)
{
    return queue->options.memory == VK_MEMORY_FILE;
}

/* The driver keeps caches right only for memory that it allocated or pinned itself. */
static void sync_dmabufs(const struct vk_queue *queue, const struct vk_slot *slot, uint64_t edge)
{
    struct dma_buf_sync sync = {edge | (queue->output ? DMA_BUF_SYNC_WRITE : DMA_BUF_SYNC_RW)};
    for (uint32_t i = 0; i < queue->planes && slot->plane[i].dmabuf >= 0; i++)
        vk_ioctl(slot->plane[i].dmabuf, DMA_BUF_IOCTL_SYNC, &sync);
}

static struct vk_exchange describe(const struct vk_queue *queue, uint32_t index)
{
    struct vk_exchange exchange;
    memset(&exchange, 0, sizeof exchange);
    exchange.buffer.index = index;
    for (uint32_t i = 0; i < queue->planes; i++) {
        const struct vk_plane *plane = &queue->slot[index].plane[i];
        exchange.plane[i].length = plane->length;
        if (queue->options.memory == V4L2_MEMORY_USERPTR)
            exchange.plane[i].m.userptr = (unsigned long)plane->data;
        else if (queue->options.memory == V4L2_MEMORY_DMABUF)
            exchange.plane[i].m.fd = plane->dmabuf;
    }
    return exchange;
}

static int enqueue(struct vk_queue *queue, struct vk_exchange *exchange)
{
    struct vk_slot *slot = &queue->slot[exchange->buffer.index];
    slot->queued_at = vk_now();
    int result = VK_EXCHANGE(queue, VIDIOC_QBUF, exchange);
    if (!result) {
        slot->state = VK_QUEUED;
        queue->queued++;
    }
    return result;
}

/* Gives the driver every idle capture buffer. One that it refuses stays idle, for the next try. */
static int refill(struct vk_queue *queue)
{
    int result = vk_queue_trim(queue);
    for (uint32_t i = 0; i < queue->keep && !queue->output && !result; i++) {
        if (queue->slot[i].state == VK_IDLE) {
            struct vk_exchange exchange = describe(queue, i);
            result = enqueue(queue, &exchange);
        }
    }
    return result;
}

int vk_queue_prime(struct vk_queue *queue)
{
    return vk_queue_enter(queue) ? vk_queue_leave(queue, refill(queue)) : -EBADF;
}

int vk_queue_prepare(struct vk_queue *queue)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    int result = 0;
    for (uint32_t i = 0; i < queue->count && !result; i++) {
        struct vk_exchange exchange = describe(queue, i);
        if (queue->slot[i].state == VK_IDLE)
            result = VK_EXCHANGE(queue, VIDIOC_PREPARE_BUF, &exchange);
    }
    return vk_queue_leave(queue, result);
}

static int stop(struct vk_queue *queue)
{
    int type = (int)queue->options.type;
    int result = VK_CALL(queue->fd, VIDIOC_STREAMOFF, &type);
    if (result)
        return result;
    for (uint32_t i = 0; i < queue->count; i++)
        if (queue->slot[i].state == VK_QUEUED)
            queue->slot[i].state = VK_IDLE;
    queue->queued = 0;
    queue->streaming = queue->start_owed = false;
    return vk_queue_trim(queue);
}

int vk_queue_stop(struct vk_queue *queue)
{
    return vk_queue_enter(queue) ? vk_queue_leave(queue, stop(queue)) : -EBADF;
}

int vk_queue_start(struct vk_queue *queue)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    int type = (int)queue->options.type, result = 0;
    if (!queue->streaming) {
        queue->timeline = (struct vk_timeline){.empty_at = vk_now()};
        if (!uses_file(queue) && !(result = refill(queue)))
            result = VK_CALL(queue->fd, VIDIOC_STREAMON, &type);
        if ((queue->start_owed = result == -EINVAL && queue->output && !queue->queued))
            result = 0;
        /* Polling is what starts read(), and nothing else does so without taking data. */
        if (uses_file(queue) && !queue->output)
            vk_poll(queue->fd, POLLIN, -1, 0);
        /* Readers of v4l2loopback find no format until this. Other drivers refuse it. */
        if (uses_file(queue) && queue->output)
            vk_ioctl(queue->fd, VIDIOC_STREAMON, &type);
        queue->streaming = !result;
    }
    return vk_queue_leave(queue, result);
}

/* Waits with the lock dropped. Returns 0 when the driver is worth asking. */
static int wait_for_driver(struct vk_queue *queue, double deadline, bool *faulted)
{
    double left_ms = fmax(0, ceil((deadline - vk_now()) * 1000));
    struct pollfd watched[] = {{.fd = queue->wake_fd, .events = POLLIN},
                               {.fd = queue->fd, .events = queue->output ? POLLOUT : POLLIN},
                               {.fd = queue->options.event_fd, .events = POLLPRI}};
    /* Poll reported something that the driver then did not confirm. Asking at once would spin. */
    bool rest = *faulted;
    if (rest && !left_ms)
        return -EAGAIN;
    queue->waiters++;
    pthread_mutex_unlock(&queue->lock);
    int ready = poll(watched, rest ? 1 : 3, rest ? RETRY_MS : (int)fmin(left_ms, LONGEST_WAIT_MS));
    int code = errno;
    pthread_mutex_lock(&queue->lock);
    if (!--queue->waiters)
        pthread_cond_broadcast(&queue->no_waiters);

    if (queue->closed)
        return -EBADF;
    if (ready < 0)
        return vk_fail("poll", code);
    /* Not every driver wakes its waiters when it goes, so the last poll does not wait. */
    if (!ready)
        return left_ms ? -EINTR : -EAGAIN;
    *faulted = true;
    /* A device that is gone reports an event too. DQBUF says it better. */
    return (watched[2].revents & (POLLPRI | POLLHUP)) == POLLPRI ? VK_EVENT : 0;
}

static int allocate_copy(struct vk_ticket *ticket)
{
    uint64_t total = 0, starts[VIDEO_MAX_PLANES];
    for (uint32_t i = 0; i < ticket->planes; i++) {
        starts[i] = total;
        total += ((uint64_t)ticket->size[i] / COPY_ALIGNMENT + 1) * COPY_ALIGNMENT;
    }
    uint8_t *memory = total <= PTRDIFF_MAX ? aligned_alloc(COPY_ALIGNMENT, (size_t)total) : NULL;
    if (!memory)
        return vk_fail("malloc", ENOMEM);
    for (uint32_t i = 0; i < ticket->planes; i++)
        ticket->data[i] = memory + starts[i];
    ticket->copied = true;
    return 0;
}

static void describe_payload(const struct vk_queue *queue, const struct vk_exchange *exchange,
                             struct vk_ticket *ticket)
{
    const struct v4l2_buffer *buffer = &exchange->buffer;
    ticket->flags = buffer->flags;
    ticket->field = buffer->field;
    ticket->sequence = buffer->sequence;
    ticket->timecode = buffer->timecode;
    ticket->timestamp = (double)buffer->timestamp.tv_sec + (double)buffer->timestamp.tv_usec * 1e-6;
    for (uint32_t i = 0; i < queue->planes; i++) {
        const struct vk_plane *plane = &queue->slot[buffer->index].plane[i];
        uint32_t start = exchange->plane[i].data_offset, end = exchange->plane[i].bytesused;
        if (end > plane->length || (!end && queue->options.fixed_size))
            end = plane->length;
        if (start > end) {
            ticket->flags |= V4L2_BUF_FLAG_ERROR;
            start = end;
        }
        ticket->data[i] = plane->data + start;
        ticket->size[i] = end - start;
    }
}

/* Leaves the slot idle. */
static int dequeue(struct vk_queue *queue, struct vk_exchange *exchange)
{
    memset(exchange, 0, sizeof *exchange);
    int result = VK_EXCHANGE(queue, VIDIOC_DQBUF, exchange);
    if (result)
        return result;
    uint32_t index = exchange->buffer.index;
    if (index >= queue->count || queue->slot[index].state != VK_QUEUED)
        return vk_fail("VIDIOC_DQBUF", EPROTO);
    queue->slot[index].state = VK_IDLE;
    queue->queued--;
    return 0;
}

static void lend(struct vk_queue *queue, struct vk_ticket *ticket, uint32_t index)
{
    ticket->index = index;
    ticket->queue = queue;
    queue->references++;
    if (!ticket->copied) {
        queue->slot[index].state = VK_TAKEN;
        queue->slot[index].tickets++;
        sync_dmabufs(queue, &queue->slot[index], DMA_BUF_SYNC_START);
    }
}

static int copy_out(struct vk_queue *queue, struct vk_ticket *ticket, const struct vk_slot *slot)
{
    const struct vk_ticket original = *ticket;
    int result = allocate_copy(ticket);
    if (result)
        return result;
    sync_dmabufs(queue, slot, DMA_BUF_SYNC_START);
    for (uint32_t i = 0; i < ticket->planes; i++)
        memcpy(ticket->data[i], original.data[i], ticket->size[i]);
    sync_dmabufs(queue, slot, DMA_BUF_SYNC_END);
    refill(queue);
    return 0;
}

/* The three ways to fill a ticket do not wait. They return -ESTALE after passing an old buffer
 * over, and -EALREADY after a repeat. */

static int take_filled(struct vk_queue *queue, struct vk_ticket *ticket, double fresh_at,
                       double interval)
{
    struct vk_exchange exchange;
    int result = dequeue(queue, &exchange);
    if (result)
        return result;
    uint32_t index;
    for (;;) {
        index = exchange.buffer.index;
        double queued_at = queue->slot[index].queued_at;
        describe_payload(queue, &exchange, ticket);
        if (queue->options.fixed_size && vk_timeline_repeats(&queue->timeline, ticket))
            return -EALREADY;
        vk_timeline_add(queue, ticket, queued_at);
        enum vk_age age =
            fresh_at > 0 ? vk_timeline_age(&queue->timeline, ticket, queued_at, fresh_at, interval)
                         : VK_FRESH;
        if (age == VK_STALE)
            return -ESTALE;
        /* A failure other than EAGAIN comes again at the next call. */
        if (age == VK_FRESH || dequeue(queue, &exchange))
            break;
        queue->counts.skipped++;
    }
    if (queue->queued < queue->options.reserve &&
        (result = copy_out(queue, ticket, &queue->slot[index])))
        return result;
    lend(queue, ticket, index);
    return 0;
}

static int take_read(struct vk_queue *queue, struct vk_ticket *ticket, double fresh_at,
                     double interval)
{
    ticket->size[0] = queue->sizes[0];
    int result = allocate_copy(ticket);
    if (result)
        return result;
    ssize_t got = read(queue->fd, ticket->data[0], ticket->size[0]);
    if (got <= 0) {
        result = vk_fail("read", got ? errno : EPIPE);
    } else {
        ticket->size[0] = (uint32_t)got;
        ticket->sequence = queue->timeline.begun ? queue->timeline.sequence + 1 : 0;
        vk_timeline_add(queue, ticket, vk_now());
        if (fresh_at > 0 &&
            vk_timeline_age(&queue->timeline, ticket, 0, fresh_at, interval) == VK_STALE)
            result = -ESTALE;
    }
    if (result) {
        free(ticket->data[0]);
        ticket->copied = false;
    } else {
        lend(queue, ticket, 0);
    }
    return result;
}

static int take_empty(struct vk_queue *queue, struct vk_ticket *ticket)
{
    uint32_t index = 0;
    int result = 0;
    if (uses_file(queue)) {
        ticket->size[0] = queue->sizes[0];
        result = allocate_copy(ticket);
    } else {
        while (index < queue->keep && queue->slot[index].state != VK_IDLE)
            index++;
        struct vk_exchange exchange;
        while (index >= queue->keep && !(result = dequeue(queue, &exchange)))
            index = exchange.buffer.index;
        for (uint32_t i = 0; i < queue->planes && !result; i++) {
            ticket->data[i] = queue->slot[index].plane[i].data;
            ticket->size[i] = queue->slot[index].plane[i].length;
        }
    }
    if (!result)
        lend(queue, ticket, index);
    return result;
}

int vk_queue_take(struct vk_queue *queue, struct vk_ticket *ticket, double deadline,
                  double fresh_at, double interval)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    ticket->planes = uses_file(queue) ? 1 : queue->planes;
    /* Without timestamps, only finding the driver empty shows that its next buffer is new. */
    bool ask_first = queue->output || (fresh_at > 0 && queue->timeline.foreign_clock);
    bool faulted = false;
    for (int passed = 0;;) {
        int result = queue->streaming ? refill(queue) : 0;
        if (result || (!ask_first && (result = wait_for_driver(queue, deadline, &faulted))))
            return vk_queue_leave(queue, result);
        double asked_at = fresh_at > 0 && ask_first ? vk_now() : 0;
        if (queue->output)
            result = take_empty(queue, ticket);
        else
            result =
                (uses_file(queue) ? take_read : take_filled)(queue, ticket, fresh_at, interval);
        if (result == -ESTALE) {
            queue->counts.skipped++;
            /* No driver has this many waiting: it hands out frames on demand. */
            if (++passed > VK_MAX_BUFFERS)
                fresh_at = 0;
            ask_first = queue->timeline.foreign_clock;
            faulted = false;
        } else if (result == -EALREADY) {
            faulted = false;
        } else if (result == -EAGAIN) {
            queue->timeline.empty_at = fmax(queue->timeline.empty_at, asked_at);
            ask_first = false;
        } else {
            return vk_queue_leave(queue, result);
        }
    }
}

static int send_written(struct vk_queue *queue, struct vk_ticket *ticket, double deadline)
{
    bool faulted = false;
    while (ticket->sequence < ticket->size[0]) {
        /* `sequence` counts the bytes that are out, so that a call after -EINTR carries on. */
        uint32_t done = ticket->sequence;
        ssize_t put = write(queue->fd, ticket->data[0] + done, ticket->size[0] - done);
        if (put < 0 && errno != EAGAIN)
            return vk_fail("write", errno);
        int result = put > 0 ? 0 : wait_for_driver(queue, deadline, &faulted);
        if (result)
            return result;
        if (put > 0)
            ticket->sequence += (uint32_t)put;
    }
    return 0;
}

static int send_queued(struct vk_queue *queue, const struct vk_ticket *ticket, int request_fd)
{
    struct vk_exchange exchange = describe(queue, ticket->index);
    for (uint32_t i = 0; i < queue->planes; i++)
        exchange.plane[i].bytesused = ticket->size[i];
    long long microseconds = llround(ticket->timestamp * 1e6);
    exchange.buffer.timestamp.tv_sec = (time_t)(microseconds / 1000000);
    exchange.buffer.timestamp.tv_usec = (suseconds_t)(microseconds % 1000000);
    exchange.buffer.field = ticket->field;
    exchange.buffer.flags = ticket->flags;
    exchange.buffer.timecode = ticket->timecode;
    if (request_fd >= 0) {
        exchange.buffer.flags |= V4L2_BUF_FLAG_REQUEST_FD;
        exchange.buffer.request_fd = request_fd;
    }
    sync_dmabufs(queue, &queue->slot[ticket->index], DMA_BUF_SYNC_END);
    return enqueue(queue, &exchange);
}

int vk_ticket_send(struct vk_ticket *ticket, int request_fd, double deadline)
{
    struct vk_queue *queue = ticket->queue;
    if (!vk_queue_enter(queue))
        return -EBADF;
    int result = uses_file(queue) ? send_written(queue, ticket, deadline)
                                  : send_queued(queue, ticket, request_fd);
    ticket->sent = !result;
    int type = (int)queue->options.type;
    if (!result && queue->start_owed && !(result = VK_CALL(queue->fd, VIDIOC_STREAMON, &type)))
        queue->start_owed = false;
    return vk_queue_leave(queue, result);
}

int vk_queue_drain(struct vk_queue *queue, uint32_t keep, double deadline)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    int result = 0;
    bool faulted = false;
    while (queue->queued > keep && !result) {
        struct vk_exchange exchange;
        if ((result = dequeue(queue, &exchange)) == -EAGAIN)
            result = wait_for_driver(queue, deadline, &faulted);
    }
    return vk_queue_leave(queue, result);
}

void vk_ticket_return(struct vk_ticket *ticket)
{
    struct vk_queue *queue = ticket->queue;
    if (!queue)
        return;
    ticket->queue = NULL;
    pthread_mutex_lock(&queue->lock);
    if (ticket->copied) {
        free(ticket->data[0]);
    } else {
        struct vk_slot *slot = &queue->slot[ticket->index];
        slot->tickets--;
        if (queue->closed) {
            vk_slot_retire(slot);
        } else if (!ticket->sent) {
            sync_dmabufs(queue, slot, DMA_BUF_SYNC_END);
            slot->state = VK_IDLE;
            if (queue->streaming)
                refill(queue);
            else
                vk_queue_trim(queue);
        }
    }
    vk_queue_unref(queue);
}

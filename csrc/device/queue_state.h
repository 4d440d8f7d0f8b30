/* What the queue's own files share. Unless stated otherwise, the queue's lock must be held. */
#ifndef VK_QUEUE_STATE_H
#define VK_QUEUE_STATE_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

#include "queue.h"

enum vk_slot_state { VK_IDLE, VK_QUEUED, VK_TAKEN };
enum vk_age { VK_FRESH, VK_FRESH_IF_NEWEST, VK_STALE };

struct vk_plane {
    uint8_t *data;
    uint32_t length;
    int dmabuf;
    bool borrowed;  /* The program's own memory, which is never unmapped or replaced. */
    void *snapshot; /* A private copy on its way to replace `data`. */
};

struct vk_slot {
    struct vk_plane plane[VIDEO_MAX_PLANES];
    enum vk_slot_state state;
    unsigned tickets;
    double queued_at;
};

/* The rate is measured over this many gaps between frames, and believed from this many on. */
enum { VK_GAPS = 32, VK_LEAST_GAPS = 3 };

/* What the buffers so far have shown of the driver's counting and of its clock. */
struct vk_timeline {
    bool begun, foreign_clock;
    bool cancelled, starved; /* As in struct vk_activity. */
    uint32_t sequence, field;
    double timestamp, offset, interval;
    double empty_at;   /* When the driver last had nothing ready. */
    double taken_at;   /* When it last gave a buffer back. */
    double counted_at; /* The timestamp of the first buffer with this sequence number. */
    double gap[VK_GAPS];
    uint64_t gaps;
};

struct vk_queue {
    pthread_mutex_t lock;
    pthread_cond_t no_waiters;
    struct vk_queue_options options;
    int fd, wake_fd;
    bool output, multiplanar, allocated, streaming, closed;
    bool start_owed; /* The driver will not start before it has a buffer to put out. */
    unsigned references, waiters;
    uint32_t count, queued, planes, sizes[VIDEO_MAX_PLANES];
    uint32_t keep; /* Slots from this one on are removed as they fall idle. */
    struct vk_slot slot[VK_MAX_BUFFERS];
    struct vk_timeline timeline;
    struct vk_counts counts;
    struct vk_queue *next;
};

/* A struct v4l2_buffer that is described by `plane` for single-planar queues too. */
struct vk_exchange {
    struct v4l2_buffer buffer;
    struct v4l2_plane plane[VIDEO_MAX_PLANES];
};

/* queue.c */
int vk_fail(const char *call, int code);
int vk_call(int fd, const char *name, unsigned long request, void *arg);
#define VK_CALL(fd, request, arg) vk_call(fd, #request, request, arg)
/* Takes the lock, unless the queue is closed. */
bool vk_queue_enter(struct vk_queue *queue);
int vk_queue_leave(struct vk_queue *queue, int result);
/* Drops the lock and one reference. */
void vk_queue_unref(struct vk_queue *queue);

/* queue_memory.c */
int vk_exchange(struct vk_queue *queue, const char *name, unsigned long request,
                struct vk_exchange *exchange);
#define VK_EXCHANGE(queue, request, exchange) vk_exchange(queue, #request, request, exchange)
void vk_slot_snapshot(struct vk_slot *slot);
void vk_slot_drop_snapshot(struct vk_slot *slot);
/* Unmaps the slot; if tickets hold it, its snapshot takes its place. */
void vk_slot_retire(struct vk_slot *slot);
/* Removes the slots beyond `keep` that nobody uses. */
int vk_queue_trim(struct vk_queue *queue);

/* queue_timeline.c */
double vk_now(void);
/* Counts losses and sets the ticket's time. The buffer was filled no earlier than `queued_at`. */
void vk_timeline_add(struct vk_queue *queue, struct vk_ticket *ticket, double queued_at);
/* Whether the driver says that this is the very picture that it gave last. */
bool vk_timeline_repeats(const struct vk_timeline *timeline, const struct vk_ticket *ticket);
enum vk_age vk_timeline_age(const struct vk_timeline *timeline, const struct vk_ticket *ticket,
                            double queued_at, double fresh_at, double interval);

#endif

/* A V4L2 buffer queue of any type and I/O method.
 *
 * Every function may be called from any thread and returns 0 or minus the errno. After a failure,
 * vk_queue_failed_call() names the system call. -EBADF means that the queue was closed, which is
 * also how a forked child finds it. Times are seconds on CLOCK_MONOTONIC. */
#ifndef VK_QUEUE_H
#define VK_QUEUE_H

#include <stdint.h>
#include <sys/time.h>

#include <linux/videodev2.h>

#define VK_MAX_BUFFERS 64
#define VK_MEMORY_FILE 0 /* In place of a V4L2_MEMORY_* value: read() or write(). */
#define VK_EVENT 1       /* vk_queue_take found an event on the watched descriptor. */

struct vk_queue;

struct vk_counts {
    uint64_t dropped; /* Gaps in the driver's sequence numbers. */
    uint64_t skipped; /* Passed over as too old. */
};

/* A claim on one buffer. The caller zeroes it and owes it a vk_ticket_return, filled or not, so
 * that no interruption can lose a buffer. Until then `data` stays valid, whatever the queue does.
 */
struct vk_ticket {
    uint8_t *data[VIDEO_MAX_PLANES];
    uint32_t size[VIDEO_MAX_PLANES];
    uint32_t planes, index, flags, field, sequence;
    struct v4l2_timecode timecode;
    double timestamp; /* As the driver gave it. */
    double time;      /* The same on CLOCK_MONOTONIC... */
    int estimated;    /* ...or an estimate of it, because the driver uses another clock or none. */
    int copied;       /* The data is private memory, not the driver's buffer. */
    int cancelled;    /* The driver gave the buffer back unfilled, as after a failed transfer. */
    int sent;
    struct vk_queue *queue;
};

struct vk_queue_options {
    uint32_t type, memory;
    uint32_t reserve; /* Copy a buffer rather than leave the driver fewer than this many. */
    int fixed_size;   /* A buffer that reports no bytes is a full one. */
    int event_fd;     /* Watched for events while waiting; -1 for none. */
    int heap_fd;      /* The DMA heap for buffers that the caller does not give; -1 for none. */
};

/* One plane of a buffer that the caller gives: a DMA buffer, or memory for V4L2_MEMORY_USERPTR. */
struct vk_import {
    int dmabuf;
    uint8_t *data;
    uint32_t length;
};

const char *vk_queue_failed_call(void);

/* The size of each plane of a buffer in the current format. Returns the number of planes. */
int vk_buffer_sizes(int fd, uint32_t type, uint32_t *sizes);

/* Keeps its own copies of the descriptors. Returns NULL, with errno set, on failure. */
struct vk_queue *vk_queue_new(int fd, const struct vk_queue_options *options);
/* Stops, and gives the driver's buffers up. Data that tickets hold moves to private memory. */
void vk_queue_close(struct vk_queue *queue);
void vk_queue_free(struct vk_queue *queue);

/* Asks for `count` more buffers and maps those granted. Returns their number. To use buffers of
 * your own, give one import for each plane of each. The queue keeps copies of descriptors; memory
 * must outlive the queue and its tickets. */
int vk_queue_grow(struct vk_queue *queue, uint32_t count, const struct vk_import *imports,
                  uint32_t n_imports);
/* Gives up the last `count` buffers, each as soon as neither the driver nor a ticket has it. */
int vk_queue_shrink(struct vk_queue *queue, uint32_t count);
/* How many buffers there are, without those that are being given up. */
uint32_t vk_queue_size(struct vk_queue *queue);
/* Returns a new DMA buffer descriptor. */
int vk_queue_export(struct vk_queue *queue, uint32_t index, uint32_t plane);
/* The index of the held buffer that contains `address`, or -ENOENT. */
int vk_queue_find(struct vk_queue *queue, uintptr_t address);
/* Queues the capture buffers without starting, which shows whether the driver can use them. */
int vk_queue_prime(struct vk_queue *queue);
int vk_queue_prepare(struct vk_queue *queue);
int vk_queue_start(struct vk_queue *queue);
int vk_queue_stop(struct vk_queue *queue);
struct vk_counts vk_queue_counts(struct vk_queue *queue);

/* Waits for a filled capture buffer, or for an empty output buffer.
 *
 * If `fresh_at` is positive, buffers that were out of date by then are passed over; `interval` is
 * the time between frames, or 0 to measure it. Returns -EAGAIN at the deadline, and -EINTR after
 * a signal and twice a second, so that the caller can run its handlers. */
int vk_queue_take(struct vk_queue *queue, struct vk_ticket *ticket, double deadline,
                  double fresh_at, double interval);
/* Queues an output buffer with the ticket's size, timestamp, field and flags. */
int vk_ticket_send(struct vk_ticket *ticket, int request_fd, double deadline);
/* Waits until the driver has at most `keep` output buffers. Returns as vk_queue_take does. */
int vk_queue_drain(struct vk_queue *queue, uint32_t keep, double deadline);
void vk_ticket_return(struct vk_ticket *ticket);

#endif

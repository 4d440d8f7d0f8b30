/* The life of a queue: opening, closing, and surviving fork. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "io.h"
#include "queue_state.h"

static _Thread_local const char *failed_call = "";

/* Taken before any queue's lock. */
static pthread_mutex_t registry_lock = PTHREAD_MUTEX_INITIALIZER;
static struct vk_queue *registry;

const char *vk_queue_failed_call(void)
{
    return failed_call;
}

int vk_fail(const char *call, int code)
{
    failed_call = call;
    return -code;
}

int vk_call(int fd, const char *name, unsigned long request, void *arg)
{
    int result = vk_ioctl(fd, request, arg);
    return result < 0 ? vk_fail(name, -result) : 0;
}

bool vk_queue_enter(struct vk_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    return !queue->closed || vk_queue_leave(queue, false);
}

int vk_queue_leave(struct vk_queue *queue, int result)
{
    pthread_mutex_unlock(&queue->lock);
    return result;
}

static void close_descriptors(struct vk_queue *queue)
{
    int all[] = {queue->fd, queue->wake_fd, queue->options.event_fd, queue->options.heap_fd};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        if (all[i] >= 0)
            close(all[i]);
    queue->fd = queue->wake_fd = queue->options.event_fd = queue->options.heap_fd = -1;
}

static void for_each_slot(struct vk_queue *queue, void (*action)(struct vk_slot *))
{
    for (uint32_t i = 0; i < queue->count; i++)
        action(&queue->slot[i]);
}

/* A child shares the parent's buffers, which the parent will go on refilling. So the child gets
 * copies of the held ones, and finds every queue closed without the driver hearing of it. */
static void before_fork(void)
{
    pthread_mutex_lock(&registry_lock);
    for (struct vk_queue *queue = registry; queue; queue = queue->next) {
        pthread_mutex_lock(&queue->lock);
        if (!queue->closed)
            for_each_slot(queue, vk_slot_snapshot);
    }
}

static void after_fork_in_parent(void)
{
    for (struct vk_queue *queue = registry; queue; queue = queue->next) {
        for_each_slot(queue, vk_slot_drop_snapshot);
        pthread_mutex_unlock(&queue->lock);
    }
    pthread_mutex_unlock(&registry_lock);
}

static void after_fork_in_child(void)
{
    for (struct vk_queue *queue = registry; queue; queue = queue->next) {
        for_each_slot(queue, vk_slot_retire);
        close_descriptors(queue);
        queue->closed = true;
        queue->waiters = 0;
        pthread_cond_init(&queue->no_waiters, NULL);
        pthread_mutex_unlock(&queue->lock);
    }
    pthread_mutex_unlock(&registry_lock);
}

static void watch_forks(void)
{
    pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

static bool duplicate(int fd, int *copy)
{
    return fd < 0 || (*copy = fcntl(fd, F_DUPFD_CLOEXEC, 0)) >= 0;
}

static bool open_descriptors(struct vk_queue *queue, int fd, const struct vk_queue_options *given)
{
    queue->fd = queue->wake_fd = queue->options.event_fd = queue->options.heap_fd = -1;
    return duplicate(fd, &queue->fd) &&
           (queue->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) >= 0 &&
           duplicate(given->event_fd, &queue->options.event_fd) &&
           duplicate(given->heap_fd, &queue->options.heap_fd);
}

struct vk_queue *vk_queue_new(int fd, const struct vk_queue_options *options)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);

    failed_call = "open";
    struct vk_queue *queue = calloc(1, sizeof *queue);
    if (!queue)
        return NULL;
    queue->options = *options;
    int planes = open_descriptors(queue, fd, options)
                     ? vk_buffer_sizes(fd, options->type, queue->sizes)
                     : -errno;
    if (planes < 0) {
        close_descriptors(queue);
        free(queue);
        errno = -planes;
        return NULL;
    }
    queue->planes = (uint32_t)planes;
    queue->output = V4L2_TYPE_IS_OUTPUT(options->type);
    queue->multiplanar = V4L2_TYPE_IS_MULTIPLANAR(options->type);
    queue->references = 1;
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->no_waiters, NULL);

    pthread_mutex_lock(&registry_lock);
    queue->next = registry;
    registry = queue;
    pthread_mutex_unlock(&registry_lock);
    return queue;
}

void vk_queue_close(struct vk_queue *queue)
{
    if (!vk_queue_enter(queue))
        return;
    queue->closed = true;
    eventfd_write(queue->wake_fd, 1);
    /* Failures are ignored: the device may be gone, and closing its file frees everything. */
    int type = (int)queue->options.type;
    if (queue->allocated)
        vk_ioctl(queue->fd, VIDIOC_STREAMOFF, &type);
    /* A mapping would keep the device open, and with some drivers busy. */
    for_each_slot(queue, vk_slot_snapshot);
    for_each_slot(queue, vk_slot_retire);
    /* A waiter may still be on its way into poll(). On a queue without buffers that would start
     * read() streaming, which keeps the device busy until it is closed. */
    while (queue->waiters)
        pthread_cond_wait(&queue->no_waiters, &queue->lock);
    struct v4l2_requestbuffers none = {.type = queue->options.type,
                                       .memory = queue->options.memory};
    if (queue->allocated)
        vk_ioctl(queue->fd, VIDIOC_REQBUFS, &none);
    close_descriptors(queue);
    pthread_mutex_unlock(&queue->lock);
}

void vk_queue_unref(struct vk_queue *queue)
{
    bool last = --queue->references == 0;
    pthread_mutex_unlock(&queue->lock);
    if (!last)
        return;
    pthread_mutex_lock(&registry_lock);
    struct vk_queue **link = &registry;
    while (*link != queue)
        link = &(*link)->next;
    *link = queue->next;
    pthread_mutex_unlock(&registry_lock);
    pthread_cond_destroy(&queue->no_waiters);
    pthread_mutex_destroy(&queue->lock);
    free(queue);
}

void vk_queue_free(struct vk_queue *queue)
{
    vk_queue_close(queue);
    pthread_mutex_lock(&queue->lock);
    vk_queue_unref(queue);
}

struct vk_counts vk_queue_counts(struct vk_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    struct vk_counts counts = queue->counts;
    pthread_mutex_unlock(&queue->lock);
    return counts;
}

#define VK_MAX_BUFFERS ...
#define VK_MEMORY_FILE ...
#define VK_EVENT ...
#define V4L2_MEMORY_MMAP ...
#define V4L2_MEMORY_USERPTR ...
#define V4L2_MEMORY_DMABUF ...
#define VIDIOC_REQBUFS ...

struct v4l2_requestbuffers {
    uint32_t count, type, memory;
    ...;
};

struct v4l2_timecode {
    uint32_t type, flags;
    uint8_t frames, seconds, minutes, hours;
    uint8_t userbits[4];
    ...;
};

struct vk_queue;

struct vk_counts {
    uint64_t dropped, skipped;
};

struct vk_ticket {
    uint8_t *data[...];
    uint32_t size[...];
    uint32_t planes, index, flags, field, sequence;
    struct v4l2_timecode timecode;
    double timestamp, time;
    int estimated, copied, cancelled;
    ...;
};

struct vk_queue_options {
    uint32_t type, memory, reserve;
    int fixed_size, event_fd, heap_fd;
    ...;
};

struct vk_import {
    int dmabuf;
    uint8_t *data;
    uint32_t length;
};

const char *vk_queue_failed_call(void);
int vk_buffer_sizes(int fd, uint32_t type, uint32_t *sizes);
struct vk_queue *vk_queue_new(int fd, const struct vk_queue_options *options);
void vk_queue_close(struct vk_queue *queue);
void vk_queue_free(struct vk_queue *queue);
int vk_queue_grow(struct vk_queue *queue, uint32_t count, const struct vk_import *imports,
                  uint32_t n_imports);
int vk_queue_shrink(struct vk_queue *queue, uint32_t count);
uint32_t vk_queue_size(struct vk_queue *queue);
int vk_queue_export(struct vk_queue *queue, uint32_t index, uint32_t plane);
int vk_queue_find(struct vk_queue *queue, uintptr_t address);
int vk_queue_prime(struct vk_queue *queue);
int vk_queue_prepare(struct vk_queue *queue);
int vk_queue_start(struct vk_queue *queue);
int vk_queue_stop(struct vk_queue *queue);
struct vk_counts vk_queue_counts(struct vk_queue *queue);
int vk_queue_take(struct vk_queue *queue, struct vk_ticket *ticket, double deadline,
                  double fresh_at, double interval);
int vk_ticket_send(struct vk_ticket *ticket, int request_fd, double deadline);
int vk_queue_drain(struct vk_queue *queue, uint32_t keep, double deadline);
void vk_ticket_return(struct vk_ticket *ticket);

int vk_alarm_open(void);
int vk_alarm_set(int fd, double when);

/* What a capture queue has seen of its device lately. */
#ifndef VK_ACTIVITY_H
#define VK_ACTIVITY_H

#include "queue.h"

struct vk_activity {
    int delivered;   /* A frame has come since the start. */
    int cancelled;   /* Since the last frame, the driver has given buffers back unfilled. */
    int starved;     /* When the last frame began, the driver had no buffer for the next. */
    double last_at;  /* When the driver last gave anything back, or else the start. */
    uint32_t begun;  /* Frames that the driver has begun since the last one that it gave... */
    double begun_at; /* ...and the timestamp of the newest of them, or 0. */
};

/* Asks the driver about each buffer that it holds. */
int vk_queue_activity(struct vk_queue *queue, struct vk_activity *activity);
/* The measured time between frames, or 0 while too few have come. */
double vk_queue_interval(struct vk_queue *queue);

#endif

/* Buffer and control calls that the headers of Linux 5.4 lack. */
#ifndef VK_RECENT_H
#define VK_RECENT_H

#include <time.h>

#include <linux/videodev2.h>

#if __has_include(<linux/dma-heap.h>)
#include <linux/dma-heap.h>
#else
struct dma_heap_allocation_data {
    __u64 len;
    __u32 fd, fd_flags;
    __u64 heap_flags;
};
#define DMA_HEAP_IOCTL_ALLOC _IOWR('H', 0, struct dma_heap_allocation_data)
#endif

#ifndef VIDIOC_REMOVE_BUFS
struct v4l2_remove_buffers {
    __u32 index, count, type, reserved[13];
};
#define VIDIOC_REMOVE_BUFS _IOWR('V', 104, struct v4l2_remove_buffers)
#endif

#ifndef V4L2_CTRL_WHICH_MIN_VAL
#define V4L2_CTRL_WHICH_MIN_VAL 0x0f020000
#define V4L2_CTRL_WHICH_MAX_VAL 0x0f030000
#endif

#endif

/* The media controller and sub-devices, with what the headers of Linux 5.4 lack. */
#ifndef VK_MEDIA_H
#define VK_MEDIA_H

#include "v4l2.h"

#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/version.h>

#ifndef VIDIOC_SUBDEV_QUERYCAP
struct v4l2_subdev_capability {
    __u32 version;
    __u32 capabilities;
    __u32 reserved[14];
};
#define V4L2_SUBDEV_CAP_RO_SUBDEV 0x00000001
#define VIDIOC_SUBDEV_QUERYCAP _IOR('V', 0, struct v4l2_subdev_capability)
#endif

#ifndef VIDIOC_SUBDEV_S_CLIENT_CAP
struct v4l2_subdev_client_capability {
    __u64 capabilities;
};
#define V4L2_SUBDEV_CLIENT_CAP_STREAMS (1ULL << 0)
#define VIDIOC_SUBDEV_S_CLIENT_CAP _IOWR('V', 102, struct v4l2_subdev_client_capability)
#endif

#ifndef VIDIOC_SUBDEV_G_ROUTING
struct v4l2_subdev_route {
    __u32 sink_pad, sink_stream, source_pad, source_stream, flags, reserved[5];
};
#define V4L2_SUBDEV_ROUTE_FL_ACTIVE (1U << 0)
#endif

/* The headers of Linux 6.3 to 6.9 have an earlier layout, for calls that were switched off. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 10, 0)
typedef struct v4l2_subdev_routing vk_subdev_routing;
#else
typedef struct {
    __u32 which, len_routes;
    __u64 routes;
    __u32 num_routes, reserved[11];
} vk_subdev_routing;
#undef VIDIOC_SUBDEV_G_ROUTING
#undef VIDIOC_SUBDEV_S_ROUTING
#define VIDIOC_SUBDEV_G_ROUTING _IOWR('V', 38, vk_subdev_routing)
#define VIDIOC_SUBDEV_S_ROUTING _IOWR('V', 39, vk_subdev_routing)
#endif

/* Where each call on a pad names the stream. Before Linux 6.3 it was the first reserved word. */
#ifdef V4L2_SUBDEV_CAP_STREAMS
#define VK_STREAM stream
#else
#define VK_STREAM reserved[0]
#endif
#define VK_STREAM_OF(name)                                                                         \
    static inline uint32_t *vk_stream_of_##name(struct v4l2_subdev_##name *call)                   \
    {                                                                                              \
        return &call->VK_STREAM;                                                                   \
    }
VK_STREAM_OF(format)
VK_STREAM_OF(selection)
VK_STREAM_OF(frame_size_enum)
VK_STREAM_OF(frame_interval)
VK_STREAM_OF(frame_interval_enum)

/* Here it follows `flags`, which before Linux 5.10 was a reserved word too. */
static inline uint32_t *vk_stream_of_mbus_code_enum(struct v4l2_subdev_mbus_code_enum *call)
{
#ifdef V4L2_SUBDEV_MBUS_CODE_CSC_COLORSPACE
    return &call->VK_STREAM;
#else
    return &call->reserved[1];
#endif
}

#endif

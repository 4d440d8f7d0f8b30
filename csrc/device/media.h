/* The media controller and sub-devices, with what the headers of Linux 5.4 lack. */
#ifndef VK_MEDIA_H
#define VK_MEDIA_H

#include "v4l2.h"

#include <linux/media.h>
#include <linux/v4l2-subdev.h>

#ifndef VIDIOC_SUBDEV_QUERYCAP
struct v4l2_subdev_capability {
    __u32 version;
    __u32 capabilities;
    __u32 reserved[14];
};
#define V4L2_SUBDEV_CAP_RO_SUBDEV 0x00000001
#define VIDIOC_SUBDEV_QUERYCAP _IOR('V', 0, struct v4l2_subdev_capability)
#endif

#endif

/* The V4L2 interface, with what the headers of Linux 5.4 lack. */
#ifndef VK_V4L2_H
#define VK_V4L2_H

#include <stdint.h>
#include <time.h>

#include <linux/videodev2.h>

/* cffi checks a field's type by taking its address, in packed structs too. It never follows it. */
#pragma GCC diagnostic ignored "-Waddress-of-packed-member"

#ifndef V4L2_PIX_FMT_FLAG_SET_CSC
#define V4L2_PIX_FMT_FLAG_SET_CSC 0x00000002
#endif

/* cffi can leave a type's layout to the compiler only if the type has a name. */
typedef __typeof__(((struct v4l2_format *)0)->fmt) vk_format_union;
typedef __typeof__(((struct v4l2_streamparm *)0)->parm) vk_streamparm_union;
typedef __typeof__(((struct v4l2_event *)0)->u) vk_event_union;
typedef __typeof__(((struct v4l2_framebuffer *)0)->fmt) vk_framebuffer_layout;

/* Before Linux 5.8 this field was the first reserved word. */
static inline void vk_fmtdesc_set_mbus_code(struct v4l2_fmtdesc *description, uint32_t code)
{
#ifdef V4L2_CAP_IO_MC
    description->mbus_code = code;
#else
    description->reserved[0] = code;
#endif
}

/* The width, height and stride of line-based metadata, which before Linux 6.10 were padding. */
static inline uint32_t *vk_meta_lines(struct v4l2_format *format)
{
    return (uint32_t *)(void *)&format->fmt.raw_data[2 * sizeof(uint32_t)];
}

/* The layout of struct timespec depends on the size of time_t. */
static inline double vk_event_seconds(const struct v4l2_event *event)
{
    return (double)event->timestamp.tv_sec + (double)event->timestamp.tv_nsec * 1e-9;
}

#endif

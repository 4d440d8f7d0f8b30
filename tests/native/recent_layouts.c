/* Prints the numbers and offsets that csrc/device fills in where the headers are too old. */
#include <stddef.h>
#include <stdio.h>

#include "media.h"
#include "recent.h"

#define SHOW(number) printf("%s %lu\n", #number, (unsigned long)(number))
#define SHOW_STREAM(name)                                                                          \
    struct v4l2_subdev_##name name;                                                                \
    SHOW((char *)vk_stream_of_##name(&name) - (char *)&name)

int main(void)
{
    SHOW(VIDIOC_REMOVE_BUFS);
    SHOW(offsetof(struct v4l2_remove_buffers, count));
    SHOW(offsetof(struct v4l2_remove_buffers, type));
    SHOW(V4L2_CTRL_WHICH_MIN_VAL);
    SHOW(V4L2_CTRL_WHICH_MAX_VAL);
    SHOW(VIDIOC_SUBDEV_S_CLIENT_CAP);
    SHOW(V4L2_SUBDEV_CLIENT_CAP_STREAMS);
    SHOW(VIDIOC_SUBDEV_G_ROUTING);
    SHOW(VIDIOC_SUBDEV_S_ROUTING);
    SHOW(offsetof(vk_subdev_routing, len_routes));
    SHOW(offsetof(vk_subdev_routing, routes));
    SHOW(offsetof(vk_subdev_routing, num_routes));
    SHOW(sizeof(struct v4l2_subdev_route));
    SHOW(offsetof(struct v4l2_subdev_route, source_pad));
    SHOW(offsetof(struct v4l2_subdev_route, flags));
    SHOW_STREAM(format);
    SHOW_STREAM(selection);
    SHOW_STREAM(mbus_code_enum);
    SHOW_STREAM(frame_size_enum);
    SHOW_STREAM(frame_interval);
    SHOW_STREAM(frame_interval_enum);
    struct v4l2_format any;
#ifdef V4L2_FMT_FLAG_META_LINE_BASED
    size_t width = offsetof(struct v4l2_format, fmt.meta.width);
    _Static_assert(offsetof(struct v4l2_meta_format, bytesperline) == 16, "after width and height");
    return (size_t)((char *)vk_meta_lines(&any) - (char *)&any) != width;
#else
    return !vk_meta_lines(&any);
#endif
}

struct media_device_info {
    char driver[...], model[...], serial[...], bus_info[...];
    uint32_t hw_revision, driver_version;
    ...;
};
struct media_v2_entity {
    uint32_t id, function, flags;
    char name[...];
    ...;
};
struct media_v2_intf_devnode {
    uint32_t major, minor;
    ...;
};
struct media_v2_interface {
    uint32_t id;
    struct media_v2_intf_devnode devnode;
    ...;
};
struct media_v2_pad {
    uint32_t id, entity_id, flags, index;
    ...;
};
struct media_v2_link {
    uint32_t source_id, sink_id, flags;
    ...;
};
struct media_v2_topology {
    uint64_t topology_version, ptr_entities, ptr_interfaces, ptr_pads, ptr_links;
    uint32_t num_entities, num_interfaces, num_pads, num_links;
    ...;
};
struct media_pad_desc {
    uint32_t entity;
    uint16_t index;
    ...;
};
struct media_link_desc {
    struct media_pad_desc source, sink;
    uint32_t flags;
    ...;
};

struct v4l2_mbus_framefmt {
    uint32_t width, height, code, field, colorspace;
    uint16_t ycbcr_enc, quantization, xfer_func;
    ...;
};
struct v4l2_subdev_format {
    uint32_t which, pad;
    struct v4l2_mbus_framefmt format;
    ...;
};
struct v4l2_subdev_mbus_code_enum {
    uint32_t pad, index, code, which;
    ...;
};
struct v4l2_subdev_frame_size_enum {
    uint32_t index, pad, code, min_width, max_width, min_height, max_height, which;
    ...;
};
struct v4l2_subdev_frame_interval {
    uint32_t pad;
    struct v4l2_fract interval;
    ...;
};
struct v4l2_subdev_frame_interval_enum {
    uint32_t index, pad, code, width, height, which;
    struct v4l2_fract interval;
    ...;
};
struct v4l2_subdev_selection {
    uint32_t which, pad, target, flags;
    struct v4l2_rect r;
    ...;
};
struct v4l2_subdev_capability {
    uint32_t capabilities;
    ...;
};
struct v4l2_subdev_client_capability {
    uint64_t capabilities;
    ...;
};
struct v4l2_subdev_route {
    uint32_t sink_pad, sink_stream, source_pad, source_stream, flags;
    ...;
};
typedef struct {
    uint32_t which, len_routes, num_routes;
    uint64_t routes;
    ...;
} vk_subdev_routing;

uint32_t *vk_stream_of_format(struct v4l2_subdev_format *call);
uint32_t *vk_stream_of_selection(struct v4l2_subdev_selection *call);
uint32_t *vk_stream_of_mbus_code_enum(struct v4l2_subdev_mbus_code_enum *call);
uint32_t *vk_stream_of_frame_size_enum(struct v4l2_subdev_frame_size_enum *call);
uint32_t *vk_stream_of_frame_interval(struct v4l2_subdev_frame_interval *call);
uint32_t *vk_stream_of_frame_interval_enum(struct v4l2_subdev_frame_interval_enum *call);

#define MEDIA_ENT_FL_DEFAULT ...
#define MEDIA_PAD_FL_SOURCE ...
#define MEDIA_PAD_FL_MUST_CONNECT ...
#define MEDIA_LNK_FL_ENABLED ...
#define MEDIA_LNK_FL_IMMUTABLE ...
#define MEDIA_LNK_FL_DYNAMIC ...
#define V4L2_SUBDEV_FORMAT_TRY ...
#define V4L2_SUBDEV_FORMAT_ACTIVE ...
#define V4L2_SUBDEV_CAP_RO_SUBDEV ...
#define V4L2_SUBDEV_CLIENT_CAP_STREAMS ...
#define V4L2_SUBDEV_ROUTE_FL_ACTIVE ...
#define MEDIA_IOC_DEVICE_INFO ...
#define MEDIA_IOC_G_TOPOLOGY ...
#define MEDIA_IOC_SETUP_LINK ...
#define MEDIA_IOC_REQUEST_ALLOC ...
#define MEDIA_REQUEST_IOC_QUEUE ...
#define MEDIA_REQUEST_IOC_REINIT ...
#define VIDIOC_SUBDEV_QUERYCAP ...
#define VIDIOC_SUBDEV_G_FMT ...
#define VIDIOC_SUBDEV_S_FMT ...
#define VIDIOC_SUBDEV_G_FRAME_INTERVAL ...
#define VIDIOC_SUBDEV_S_FRAME_INTERVAL ...
#define VIDIOC_SUBDEV_ENUM_MBUS_CODE ...
#define VIDIOC_SUBDEV_ENUM_FRAME_SIZE ...
#define VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL ...
#define VIDIOC_SUBDEV_G_SELECTION ...
#define VIDIOC_SUBDEV_S_SELECTION ...
#define VIDIOC_SUBDEV_G_ROUTING ...
#define VIDIOC_SUBDEV_S_ROUTING ...
#define VIDIOC_SUBDEV_S_CLIENT_CAP ...

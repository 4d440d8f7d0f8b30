struct v4l2_event_vsync {
    uint8_t field;
    ...;
};
struct v4l2_event_ctrl {
    uint32_t changes, type, flags;
    int32_t value, minimum, maximum, step, default_value;
    int64_t value64;
    ...;
};
struct v4l2_event_frame_sync {
    uint32_t frame_sequence;
    ...;
};
struct v4l2_event_src_change {
    uint32_t changes;
    ...;
};
struct v4l2_event_motion_det {
    uint32_t flags, frame_sequence, region_mask;
    ...;
};
typedef union {
    struct v4l2_event_vsync vsync;
    struct v4l2_event_ctrl ctrl;
    struct v4l2_event_frame_sync frame_sync;
    struct v4l2_event_src_change src_change;
    struct v4l2_event_motion_det motion_det;
    uint8_t data[64];
    ...;
} vk_event_union;
struct v4l2_event {
    uint32_t type, pending, sequence, id;
    vk_event_union u;
    ...;
};
double vk_event_seconds(const struct v4l2_event *event);

struct v4l2_event_subscription {
    uint32_t type, id, flags;
    ...;
};

#define V4L2_EVENT_SUB_FL_SEND_INITIAL ...
#define V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK ...
#define V4L2_EVENT_SRC_CH_RESOLUTION ...
#define V4L2_EVENT_MD_FL_HAVE_FRAME_SEQ ...

#define VIDIOC_SUBSCRIBE_EVENT ...
#define VIDIOC_UNSUBSCRIBE_EVENT ...
#define VIDIOC_DQEVENT ...

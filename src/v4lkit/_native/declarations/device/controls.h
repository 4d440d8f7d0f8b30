struct v4l2_queryctrl {
    uint32_t id, type, flags;
    uint8_t name[...];
    int32_t minimum, maximum, step, default_value;
    ...;
};
struct v4l2_query_ext_ctrl {
    uint32_t id, type, flags, elem_size, elems, nr_of_dims, dims[...];
    char name[...];
    int64_t minimum, maximum, default_value;
    uint64_t step;
    ...;
};
struct v4l2_querymenu {
    uint32_t id, index;
    uint8_t name[...];
    int64_t value;
    ...;
};
struct v4l2_control {
    uint32_t id;
    int32_t value;
    ...;
};
struct v4l2_ext_control {
    uint32_t id, size;
    int32_t value;
    int64_t value64;
    void *ptr;
    ...;
};
struct v4l2_ext_controls {
    uint32_t which, count, error_idx;
    int32_t request_fd;
    struct v4l2_ext_control *controls;
    ...;
};

#define V4L2_CTRL_FLAG_NEXT_CTRL ...
#define V4L2_CTRL_FLAG_NEXT_COMPOUND ...
#define V4L2_CTRL_WHICH_CUR_VAL ...
#define V4L2_CTRL_WHICH_DEF_VAL ...
#define V4L2_CTRL_WHICH_REQUEST_VAL ...
#define V4L2_CTRL_ID_MASK ...
#define V4L2_CID_BASE ...
#define V4L2_CID_PRIVATE_BASE ...

#define VIDIOC_QUERYCTRL ...
#define VIDIOC_QUERY_EXT_CTRL ...
#define VIDIOC_QUERYMENU ...
#define VIDIOC_G_CTRL ...
#define VIDIOC_S_CTRL ...
#define VIDIOC_G_EXT_CTRLS ...
#define VIDIOC_S_EXT_CTRLS ...
#define VIDIOC_TRY_EXT_CTRLS ...

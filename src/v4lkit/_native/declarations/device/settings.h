struct v4l2_selection {
    uint32_t type, target, flags;
    struct v4l2_rect r;
    ...;
};
struct v4l2_cropcap {
    uint32_t type;
    struct v4l2_rect bounds, defrect;
    struct v4l2_fract pixelaspect;
    ...;
};
struct v4l2_crop {
    uint32_t type;
    struct v4l2_rect c;
    ...;
};

typedef struct {
    uint32_t width, height, pixelformat, bytesperline, sizeimage, colorspace;
    ...;
} vk_framebuffer_layout;
struct v4l2_framebuffer {
    uint32_t capability, flags;
    void *base;
    vk_framebuffer_layout fmt;
    ...;
};

struct v4l2_jpegcompression {
    int quality, APPn, APP_len, COM_len;
    char APP_data[...], COM_data[...];
    uint32_t jpeg_markers;
    ...;
};
struct v4l2_enc_idx_entry {
    uint64_t offset, pts;
    uint32_t length, flags;
    ...;
};
struct v4l2_enc_idx {
    uint32_t entries;
    struct v4l2_enc_idx_entry entry[...];
    ...;
};

struct v4l2_dbg_match {
    uint32_t type, addr;
    ...;
};
struct v4l2_dbg_register {
    struct v4l2_dbg_match match;
    uint64_t reg, val;
    ...;
};
struct v4l2_dbg_chip_info {
    struct v4l2_dbg_match match;
    char name[...];
    uint32_t flags;
    ...;
};

#define V4L2_ENC_IDX_FRAME_MASK ...
#define V4L2_CHIP_MATCH_BRIDGE ...
#define V4L2_CHIP_MATCH_SUBDEV ...
#define V4L2_CHIP_FL_READABLE ...
#define V4L2_CHIP_FL_WRITABLE ...
#define VIDIOC_G_SELECTION ...
#define VIDIOC_S_SELECTION ...
#define VIDIOC_CROPCAP ...
#define VIDIOC_G_CROP ...
#define VIDIOC_S_CROP ...
#define VIDIOC_G_FBUF ...
#define VIDIOC_S_FBUF ...
#define VIDIOC_OVERLAY ...
#define VIDIOC_G_JPEGCOMP ...
#define VIDIOC_S_JPEGCOMP ...
#define VIDIOC_G_ENC_INDEX ...
#define VIDIOC_G_PRIORITY ...
#define VIDIOC_S_PRIORITY ...
#define VIDIOC_LOG_STATUS ...
#define VIDIOC_DBG_G_REGISTER ...
#define VIDIOC_DBG_S_REGISTER ...
#define VIDIOC_DBG_G_CHIP_INFO ...

struct v4l2_rect {
    int32_t left, top;
    uint32_t width, height;
    ...;
};
struct v4l2_fract {
    uint32_t numerator, denominator;
    ...;
};
struct v4l2_capability {
    uint8_t driver[...], card[...], bus_info[...];
    uint32_t version, capabilities, device_caps;
    ...;
};

struct v4l2_fmtdesc {
    uint32_t index, type, flags, pixelformat;
    uint8_t description[...];
    ...;
};
void vk_fmtdesc_set_mbus_code(struct v4l2_fmtdesc *description, uint32_t code);

struct v4l2_frmsize_discrete {
    uint32_t width, height;
    ...;
};
struct v4l2_frmsize_stepwise {
    uint32_t min_width, max_width, step_width, min_height, max_height, step_height;
    ...;
};
struct v4l2_frmsizeenum {
    uint32_t index, pixel_format, type;
    struct v4l2_frmsize_discrete discrete;
    struct v4l2_frmsize_stepwise stepwise;
    ...;
};
struct v4l2_frmival_stepwise {
    struct v4l2_fract min, max, step;
    ...;
};
struct v4l2_frmivalenum {
    uint32_t index, pixel_format, width, height, type;
    struct v4l2_fract discrete;
    struct v4l2_frmival_stepwise stepwise;
    ...;
};

struct v4l2_pix_format {
    uint32_t width, height, pixelformat, field, bytesperline, sizeimage, colorspace, priv, flags;
    uint32_t ycbcr_enc, quantization, xfer_func;
    ...;
};
struct v4l2_plane_pix_format {
    uint32_t sizeimage, bytesperline;
    ...;
};
struct v4l2_pix_format_mplane {
    uint32_t width, height, pixelformat, field, colorspace;
    struct v4l2_plane_pix_format plane_fmt[...];
    uint8_t num_planes, flags, ycbcr_enc, quantization, xfer_func;
    ...;
};
struct v4l2_clip {
    struct v4l2_rect c;
    struct v4l2_clip *next;
    ...;
};
struct v4l2_window {
    struct v4l2_rect w;
    uint32_t field, chromakey, clipcount;
    struct v4l2_clip *clips;
    void *bitmap;
    uint8_t global_alpha;
    ...;
};
struct v4l2_vbi_format {
    uint32_t sampling_rate, offset, samples_per_line, sample_format, flags;
    int32_t start[2];
    uint32_t count[2];
    ...;
};
struct v4l2_sliced_vbi_format {
    uint16_t service_set, service_lines[2][24];
    uint32_t io_size;
    ...;
};
struct v4l2_sdr_format {
    uint32_t pixelformat, buffersize;
    ...;
};
struct v4l2_meta_format {
    uint32_t dataformat, buffersize;
    ...;
};
typedef union {
    struct v4l2_pix_format pix;
    struct v4l2_pix_format_mplane pix_mp;
    struct v4l2_window win;
    struct v4l2_vbi_format vbi;
    struct v4l2_sliced_vbi_format sliced;
    struct v4l2_sdr_format sdr;
    struct v4l2_meta_format meta;
    ...;
} vk_format_union;
struct v4l2_format {
    uint32_t type;
    vk_format_union fmt;
    ...;
};

struct v4l2_captureparm {
    uint32_t capability, capturemode, extendedmode, readbuffers;
    struct v4l2_fract timeperframe;
    ...;
};
struct v4l2_outputparm {
    uint32_t capability, outputmode, extendedmode, writebuffers;
    struct v4l2_fract timeperframe;
    ...;
};
typedef union {
    struct v4l2_captureparm capture;
    struct v4l2_outputparm output;
    ...;
} vk_streamparm_union;
struct v4l2_streamparm {
    uint32_t type;
    vk_streamparm_union parm;
    ...;
};

#define V4L2_CAP_TIMEPERFRAME ...
#define V4L2_MODE_HIGHQUALITY ...
#define V4L2_FRMSIZE_TYPE_DISCRETE ...
#define V4L2_FRMSIZE_TYPE_CONTINUOUS ...
#define V4L2_FRMIVAL_TYPE_DISCRETE ...
#define V4L2_FRMIVAL_TYPE_CONTINUOUS ...
#define V4L2_PIX_FMT_PRIV_MAGIC ...
#define V4L2_PIX_FMT_FLAG_PREMUL_ALPHA ...
#define V4L2_PIX_FMT_FLAG_SET_CSC ...

#define VIDIOC_QUERYCAP ...
#define VIDIOC_ENUM_FMT ...
#define VIDIOC_ENUM_FRAMESIZES ...
#define VIDIOC_ENUM_FRAMEINTERVALS ...
#define VIDIOC_G_FMT ...
#define VIDIOC_S_FMT ...
#define VIDIOC_TRY_FMT ...
#define VIDIOC_G_PARM ...
#define VIDIOC_S_PARM ...

uint32_t *vk_meta_lines(struct v4l2_format *format);

#define VIDIOC_ENCODER_CMD ...
#define VIDIOC_TRY_ENCODER_CMD ...
#define VIDIOC_DECODER_CMD ...
#define VIDIOC_TRY_DECODER_CMD ...

struct v4l2_encoder_cmd {
    uint32_t cmd, flags;
    ...;
};

typedef struct {
    uint64_t pts;
    ...;
} vk_decoder_stop;

typedef struct {
    int32_t speed;
    uint32_t format;
    ...;
} vk_decoder_start;

struct v4l2_decoder_cmd {
    uint32_t cmd, flags;
    vk_decoder_stop stop;
    vk_decoder_start start;
    ...;
};

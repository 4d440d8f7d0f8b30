struct v4l2_tuner {
    uint32_t index, type, capability, rangelow, rangehigh, rxsubchans, audmode;
    uint8_t name[32];
    int32_t signal, afc;
    ...;
};
struct v4l2_modulator {
    uint32_t index, type, capability, rangelow, rangehigh, txsubchans;
    uint8_t name[32];
    ...;
};
struct v4l2_frequency {
    uint32_t tuner, type, frequency;
    ...;
};
struct v4l2_frequency_band {
    uint32_t tuner, type, index, capability, rangelow, rangehigh, modulation;
    ...;
};
struct v4l2_hw_freq_seek {
    uint32_t tuner, type, seek_upward, wrap_around, spacing, rangelow, rangehigh;
    ...;
};
struct v4l2_sliced_vbi_cap {
    uint16_t service_set, service_lines[2][24];
    uint32_t type;
    ...;
};
struct v4l2_sliced_vbi_data {
    uint32_t id, field, line;
    uint8_t data[48];
    ...;
};

#define VIDIOC_G_TUNER ...
#define VIDIOC_S_TUNER ...
#define VIDIOC_G_MODULATOR ...
#define VIDIOC_S_MODULATOR ...
#define VIDIOC_G_FREQUENCY ...
#define VIDIOC_S_FREQUENCY ...
#define VIDIOC_ENUM_FREQ_BANDS ...
#define VIDIOC_S_HW_FREQ_SEEK ...
#define VIDIOC_G_SLICED_VBI_CAP ...

#define V4L2_BAND_MODULATION_VSB ...
#define V4L2_BAND_MODULATION_FM ...
#define V4L2_BAND_MODULATION_AM ...
#define V4L2_VBI_UNSYNC ...
#define V4L2_VBI_INTERLACED ...

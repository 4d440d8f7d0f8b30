enum dmx_input { DMX_IN_FRONTEND, DMX_IN_DVR, ... };
enum dmx_output { DMX_OUT_DECODER, DMX_OUT_TAP, DMX_OUT_TS_TAP, DMX_OUT_TSDEMUX_TAP, ... };
enum dmx_ts_pes {
    DMX_PES_AUDIO0,
    DMX_PES_VIDEO0,
    DMX_PES_TELETEXT0,
    DMX_PES_SUBTITLE0,
    DMX_PES_PCR0,
    DMX_PES_OTHER,
    ...
};

struct dmx_filter {
    uint8_t filter[16], mask[16], mode[16];
    ...;
};
struct dmx_sct_filter_params {
    uint16_t pid;
    struct dmx_filter filter;
    uint32_t flags;
    ...;
};
struct dmx_pes_filter_params {
    uint16_t pid;
    enum dmx_input input;
    enum dmx_output output;
    enum dmx_ts_pes pes_type;
    ...;
};
struct dmx_stc {
    unsigned int num, base;
    unsigned long long stc;
    ...;
};

#define DMX_CHECK_CRC ...
#define DMX_ONESHOT ...
#define DMX_START ...
#define DMX_STOP ...
#define DMX_SET_FILTER ...
#define DMX_SET_PES_FILTER ...
#define DMX_SET_BUFFER_SIZE ...
#define DMX_GET_PES_PIDS ...
#define DMX_GET_STC ...
#define DMX_ADD_PID ...
#define DMX_REMOVE_PID ...

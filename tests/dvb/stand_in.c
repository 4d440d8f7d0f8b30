/* Answers the requests that no test driver has, knowing only the kernel's headers. It notes each
 * call in `calls`, by the header's names. */
#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <linux/dvb/audio.h>
#include <linux/dvb/ca.h>
#include <linux/dvb/dmx.h>
#include <linux/dvb/frontend.h>
#include <linux/dvb/net.h>
#include <linux/dvb/video.h>
#include <linux/ioctl.h>

char calls[4096];
int has_layer_statistics;

static int note(const char *format, ...)
{
    va_list values;
    size_t used = strlen(calls);
    va_start(values, format);
    vsnprintf(calls + used, sizeof calls - used, format, values);
    va_end(values);
    return 0;
}

#define PLAIN(name)                                                                                \
    case name:                                                                                     \
        return note(#name " %lu;", (unsigned long)arg)
#define GIVE(name, type, ...)                                                                      \
    case name:                                                                                     \
        *(type *)arg = (type){__VA_ARGS__};                                                        \
        return 0

static int conditional_access(unsigned long request, void *arg)
{
    struct ca_slot_info *slot = arg;
    struct ca_msg *message = arg;
    struct ca_descr *key = arg;
    switch (request) {
        PLAIN(CA_RESET);
        GIVE(CA_GET_CAP, struct ca_caps, .slot_num = 2, .slot_type = CA_CI_LINK, .descr_num = 16,
             .descr_type = CA_ECD);
        GIVE(CA_GET_DESCR_INFO, struct ca_descr_info, .num = 16, .type = CA_NDS);
    case CA_GET_SLOT_INFO:
        slot->type = CA_CI_LINK;
        slot->flags = slot->num == 1 ? CA_CI_MODULE_PRESENT : 0;
        return slot->num < 2 ? 0 : -ENODEV;
    case CA_GET_MSG:
        memcpy(message->msg + message->length, "answer", 6);
        message->length += message->index ? 100000 : 6;
        return 0;
    case CA_SEND_MSG:
        return note("CA_SEND_MSG %u %.*s;", message->index, message->length, message->msg);
    case CA_SET_DESCR:
        return note("CA_SET_DESCR %u %u %.8s;", key->index, key->parity, key->cw);
    }
    return -ENOTTY;
}

static int network(unsigned long request, void *arg)
{
    struct dvb_net_if *interface = arg;
    switch (request) {
        PLAIN(NET_REMOVE_IF);
    case NET_ADD_IF:
        interface->if_num = 3;
        return note("NET_ADD_IF %u %s;", interface->pid,
                    interface->feedtype == DVB_NET_FEEDTYPE_ULE ? "ULE" : "MPE");
    case NET_GET_IF:
        interface->pid = 0x1ABC;
        interface->feedtype = DVB_NET_FEEDTYPE_ULE;
        return interface->if_num == 3 ? 0 : -EINVAL;
    }
    return -ENOTTY;
}

static int audio(unsigned long request, void *arg)
{
    audio_mixer_t *mixer = arg;
    switch (request) {
        PLAIN(AUDIO_STOP);
        PLAIN(AUDIO_PLAY);
        PLAIN(AUDIO_PAUSE);
        PLAIN(AUDIO_CONTINUE);
        PLAIN(AUDIO_SELECT_SOURCE);
        PLAIN(AUDIO_SET_MUTE);
        PLAIN(AUDIO_SET_AV_SYNC);
        PLAIN(AUDIO_SET_BYPASS_MODE);
        PLAIN(AUDIO_CHANNEL_SELECT);
        PLAIN(AUDIO_CLEAR_BUFFER);
        PLAIN(AUDIO_SET_ID);
        PLAIN(AUDIO_SET_STREAMTYPE);
        PLAIN(AUDIO_BILINGUAL_CHANNEL_SELECT);
        GIVE(AUDIO_GET_CAPABILITIES, unsigned, AUDIO_CAP_MP2 | AUDIO_CAP_AC3);
        GIVE(AUDIO_GET_STATUS, audio_status_t, .AV_sync_state = 1, .play_state = AUDIO_PAUSED,
             .stream_source = AUDIO_SOURCE_MEMORY, .channel_select = AUDIO_MONO_RIGHT,
             .mixer_state = {.volume_left = 10, .volume_right = 20});
    case AUDIO_SET_MIXER:
        return note("AUDIO_SET_MIXER %u %u;", mixer->volume_left, mixer->volume_right);
    }
    return -ENOTTY;
}

static int video_event(struct video_event *event)
{
    static int turn;
    switch (turn++ % 5) {
    case 0:
        return -EOVERFLOW;
    case 1:
        *event = (struct video_event){.type = VIDEO_EVENT_SIZE_CHANGED,
                                      .u.size = {720, 576, VIDEO_FORMAT_16_9}};
        return 0;
    case 2:
        *event =
            (struct video_event){.type = VIDEO_EVENT_FRAME_RATE_CHANGED, .u.frame_rate = 29970};
        return 0;
    case 3:
        *event = (struct video_event){.type = VIDEO_EVENT_VSYNC,
                                      .u.vsync_field = VIDEO_VSYNC_FIELD_EVEN};
        return 0;
    }
    return -EAGAIN;
}

static int video(unsigned long request, void *arg)
{
    struct video_still_picture *still = arg;
    struct video_command *command = arg;
    switch (request) {
        PLAIN(VIDEO_STOP);
        PLAIN(VIDEO_PLAY);
        PLAIN(VIDEO_FREEZE);
        PLAIN(VIDEO_CONTINUE);
        PLAIN(VIDEO_SELECT_SOURCE);
        PLAIN(VIDEO_SET_BLANK);
        PLAIN(VIDEO_SET_DISPLAY_FORMAT);
        PLAIN(VIDEO_FAST_FORWARD);
        PLAIN(VIDEO_SLOWMOTION);
        PLAIN(VIDEO_CLEAR_BUFFER);
        PLAIN(VIDEO_SET_STREAMTYPE);
        PLAIN(VIDEO_SET_FORMAT);
        GIVE(VIDEO_GET_CAPABILITIES, unsigned, VIDEO_CAP_MPEG2 | VIDEO_CAP_PROG);
        GIVE(VIDEO_GET_STATUS, struct video_status, .video_blank = 1, .play_state = VIDEO_FREEZED,
             .video_format = VIDEO_FORMAT_221_1, .display_format = VIDEO_LETTER_BOX);
        GIVE(VIDEO_GET_SIZE, video_size_t, .w = 544, .h = 480);
        GIVE(VIDEO_GET_PTS, uint64_t, 90000ull * 90000);
        GIVE(VIDEO_GET_FRAME_COUNT, uint64_t, 1ull << 40);
    case VIDEO_GET_EVENT:
        return video_event(arg);
    case VIDEO_STILLPICTURE:
        return note("VIDEO_STILLPICTURE %.*s;", still->size, still->iFrame);
    case VIDEO_COMMAND:
        return note("VIDEO_COMMAND %u %u %llu;", command->cmd, command->flags, command->stop.pts);
    case VIDEO_TRY_COMMAND:
        command->play.speed /= 2;
        return 0;
    }
    return -ENOTTY;
}

static int get_properties(struct dtv_properties *list)
{
    /* A non-blocking frontend may be busy for a moment. */
    static int turn;
    if (turn++ % 2 == 0)
        return -EAGAIN;
    for (struct dtv_property *each = list->props; each < list->props + list->num; each++) {
        if (each->cmd == DTV_ENUM_DELSYS) {
            memcpy(each->u.buffer.data, (uint8_t[]){SYS_DVBS2, 200}, 2);
            each->u.buffer.len = 1000;
        } else if (each->cmd == DTV_DELIVERY_SYSTEM) {
            each->u.data = SYS_DVBS2;
        } else if (each->cmd == DTV_STAT_CNR && has_layer_statistics) {
            each->u.st = (struct dtv_fe_stats){
                200, {{FE_SCALE_NOT_AVAILABLE, {0}}, {FE_SCALE_DECIBEL, {.svalue = -1500}}}};
        } else if (each->cmd == DTV_STAT_SIGNAL_STRENGTH && has_layer_statistics) {
            each->u.st = (struct dtv_fe_stats){1, {{FE_SCALE_RELATIVE, {13107}}}};
        }
    }
    return 0;
}

static int satellite_receiver(unsigned long request, void *arg)
{
    struct dvb_diseqc_master_cmd *command = arg;
    struct dvb_diseqc_slave_reply *reply = arg;
    struct dtv_properties *list = arg;
    switch (request) {
        PLAIN(FE_DISEQC_RESET_OVERLOAD);
        PLAIN(FE_ENABLE_HIGH_LNB_VOLTAGE);
        GIVE(FE_GET_INFO, struct dvb_frontend_info, .frequency_min = 950000,
             .frequency_max = 2150000);
        GIVE(FE_READ_SIGNAL_STRENGTH, uint16_t, 40000);
        GIVE(FE_READ_BER, uint32_t, 70000);
        GIVE(FE_READ_UNCORRECTED_BLOCKS, uint32_t, 5);
        GIVE(DMX_GET_STC, struct dmx_stc, .base = 300,
             .stc = 27000000ull * (1000 + ((struct dmx_stc *)arg)->num));
    case FE_GET_PROPERTY:
        return get_properties(list);
    case FE_SET_PROPERTY:
        for (unsigned n = 0; n < list->num; n++)
            if (list->props[n].cmd == DTV_FREQUENCY)
                note("%u kHz;", list->props[n].u.data);
        return 0;
    case FE_SET_VOLTAGE:
        return note("%s;", (uintptr_t)arg == SEC_VOLTAGE_OFF  ? "0 V"
                           : (uintptr_t)arg == SEC_VOLTAGE_18 ? "18 V"
                                                              : "13 V");
    case FE_SET_TONE:
        return note("tone %s;", (uintptr_t)arg == SEC_TONE_ON ? "on" : "off");
    case FE_DISEQC_SEND_BURST:
        return note("burst %s;", (uintptr_t)arg == SEC_MINI_A ? "A" : "B");
    case FE_DISEQC_SEND_MASTER_CMD:
        for (unsigned n = 0; n < command->msg_len; n++)
            note("%02x", command->msg[n]);
        return note(";");
    case FE_DISEQC_RECV_SLAVE_REPLY:
        memcpy(reply->msg, "\xe4\x07", reply->msg_len = 2);
        return note("reply within %d ms;", reply->timeout);
    }
    return -ENOTTY;
}

int stand_in(const char *kind, unsigned long request, void *arg)
{
    if (!strcmp(kind, "Ca"))
        return conditional_access(request, arg);
    if (!strcmp(kind, "Net"))
        return network(request, arg);
    if (!strcmp(kind, "AudioDecoder"))
        return audio(request, arg);
    if (!strcmp(kind, "VideoDecoder"))
        return video(request, arg);
    return satellite_receiver(request, arg);
}

/* The digital TV interface. */
#ifndef VK_DVB_H
#define VK_DVB_H

#include <linux/dvb/audio.h>
#include <linux/dvb/ca.h>
#include <linux/dvb/dmx.h>
#include <linux/dvb/frontend.h>
#include <linux/dvb/net.h>
#include <linux/dvb/video.h>

/* cffi checks a field's type by taking its address, in packed structs too. It never follows it. */
#pragma GCC diagnostic ignored "-Waddress-of-packed-member"

/* cffi can leave a nested type's layout to the compiler only if the type has a name. */
typedef __typeof__(((struct dtv_property *)0)->u) vk_dtv_value;
typedef __typeof__(((struct dtv_property *)0)->u.buffer) vk_dtv_buffer;
typedef __typeof__(((struct video_command *)0)->stop) vk_video_stop;
typedef __typeof__(((struct video_command *)0)->play) vk_video_play;
typedef __typeof__(((struct video_event *)0)->u) vk_video_event_value;

#endif

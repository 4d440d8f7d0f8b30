/* Names for the members of a decoder command, so that cffi can leave their layout to the compiler.
 */
#ifndef VK_CODEC_COMMANDS_H
#define VK_CODEC_COMMANDS_H

#include <sys/time.h>

#include <linux/videodev2.h>

typedef __typeof__(((struct v4l2_decoder_cmd *)0)->stop) vk_decoder_stop;
typedef __typeof__(((struct v4l2_decoder_cmd *)0)->start) vk_decoder_start;

#endif

/* Remote controls: LIRC and the input layer, with what the headers of Linux 5.4 lack. */
#ifndef VK_RC_H
#define VK_RC_H

#include <stdint.h>

#include <linux/input.h>
#include <linux/lirc.h>

#ifndef LIRC_MODE2_OVERFLOW
#define LIRC_MODE2_OVERFLOW 0x04000000
#endif

#endif

/* USB cameras: extension units, descriptors, and noticing when nodes come and go. */
#ifndef VK_USB_H
#define VK_USB_H

#include <stdint.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>

#include <linux/usbdevice_fs.h>
#include <linux/uvcvideo.h>

#endif

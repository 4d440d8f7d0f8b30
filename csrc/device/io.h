/* System calls on a device node. Each returns its result, or minus the errno. */
#ifndef VK_IO_H
#define VK_IO_H

#include <poll.h>

/* Retries when a signal interrupts the call. */
int vk_ioctl(int fd, unsigned long request, void *arg);

/* Returns the events that are ready, 0 after timeout_ms (negative: never), -ECANCELED once wake_fd
 * is readable, and -EINTR after a signal, so that Python can run its handler. */
int vk_poll(int fd, int events, int wake_fd, int timeout_ms);

#endif

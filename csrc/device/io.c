#include "io.h"

#include <errno.h>
#include <sys/ioctl.h>

int vk_ioctl(int fd, unsigned long request, void *arg)
{
    int result;
    do
        result = ioctl(fd, request, arg);
    while (result < 0 && errno == EINTR);
    return result < 0 ? -errno : result;
}

int vk_poll(int fd, int events, int wake_fd, int timeout_ms)
{
    struct pollfd watched[] = {{.fd = fd, .events = (short)events},
                               {.fd = wake_fd, .events = POLLIN}};
    if (poll(watched, 2, timeout_ms) < 0)
        return -errno;
    return watched[1].revents ? -ECANCELED : watched[0].revents;
}

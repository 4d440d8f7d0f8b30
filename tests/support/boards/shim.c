/* Preloaded, this hands the calls on pseudo-terminals to a model of a driver. Any program can make
 * those, and each has a device number of its own. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { PTY_MAJOR = 136 };

/* The models set these. The first returns an errno, the second poll's events. */
int (*model_ioctl)(unsigned minor, unsigned request, void *arg);
int (*model_poll)(unsigned minor);

static int minor_of(int fd)
{
    struct stat file;
    if (!model_ioctl || fstat(fd, &file) || major(file.st_rdev) != PTY_MAJOR)
        return -1;
    return (int)minor(file.st_rdev);
}

int ioctl(int fd, unsigned long request, void *arg)
{
    int minor = minor_of(fd);
    if (minor < 0 || (request >> 8 & 0xff) == 'T')
        return (int)syscall(SYS_ioctl, fd, request, arg);
    int code = model_ioctl((unsigned)minor, (unsigned)request, arg);
    errno = code;
    return code ? -1 : 0;
}

void *mmap64(void *at, size_t length, int access, int flags, int fd, off64_t offset)
{
    if (fd >= 0 && minor_of(fd) >= 0)
        flags |= MAP_ANONYMOUS, fd = -1, offset = 0;
    return (void *)syscall(SYS_mmap, at, length, access, flags, fd, offset);
}

int poll(struct pollfd *watched, nfds_t count, int timeout_ms)
{
    int (*real)(struct pollfd *, nfds_t, int) = dlsym(RTLD_NEXT, "poll");
    int modelled = 0;
    for (nfds_t i = 0; i < count; i++)
        modelled |= minor_of(watched[i].fd) >= 0;
    for (int waited = 0; modelled; waited++, usleep(1000)) {
        int ready = 0;
        for (struct pollfd *each = watched; each < watched + count; each++) {
            int minor = minor_of(each->fd);
            if (minor < 0)
                real(each, 1, 0);
            else
                each->revents = (short)(model_poll((unsigned)minor) & each->events);
            ready += each->revents != 0;
        }
        if (ready || (timeout_ms >= 0 && waited >= timeout_ms))
            return ready;
    }
    return real(watched, count, timeout_ms);
}

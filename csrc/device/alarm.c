#include "alarm.h"

#include <errno.h>
#include <math.h>
#include <sys/timerfd.h>

int vk_alarm_open(void)
{
    int fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    return fd < 0 ? -errno : fd;
}

int vk_alarm_set(int fd, double when)
{
    /* A time of zero would switch the timer off. */
    double seconds, fraction = modf(fmin(fmax(when, 1e-6), 2e9), &seconds);
    struct itimerspec alarm = {
        .it_value = {.tv_sec = (time_t)seconds, .tv_nsec = (long)(fraction * 1e9)}};
    return timerfd_settime(fd, TFD_TIMER_ABSTIME, &alarm, NULL) < 0 ? -errno : 0;
}

/* A descriptor that becomes readable at a set time, for sources that have no device to poll. */
#ifndef VK_ALARM_H
#define VK_ALARM_H

/* Returns the descriptor, or minus the errno. */
int vk_alarm_open(void);

/* `when` is in seconds on CLOCK_MONOTONIC. Until then the descriptor is not readable. */
int vk_alarm_set(int fd, double when);

#endif

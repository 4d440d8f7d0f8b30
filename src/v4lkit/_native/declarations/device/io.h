int vk_ioctl(int fd, unsigned long request, void *arg);
int vk_poll(int fd, int events, int wake_fd, int timeout_ms);

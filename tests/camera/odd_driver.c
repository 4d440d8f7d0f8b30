/* A V4L2 driver that misbehaves as no test driver does. Preloaded, it answers for /dev/zero, which
 * always polls as ready. It has GREY 8x4 in user pointers only, and none of the optional calls. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <time.h>
#include <unistd.h>

#include <linux/videodev2.h>

enum { WIDTH = 8, HEIGHT = 4, ROOM = 4096, MOST = 128, HONEST = -1 };

/* The tests set these. Each takes the place of the honest answer. */
long long granted, bytesused, data_offset, buffer_index, bytesperline, planes, timestamp, sequence;
long long pixelformat, next_size;
unsigned char next_data[ROOM];
long long streamon_errno, dqbuf_errno, interruptions, is_output;
/* And they read these. */
long long dequeues, streaming;

static struct {
    unsigned index;
    unsigned char *data;
} waiting[MOST];
static unsigned first, last, number;

void reset(void)
{
    granted = bytesused = data_offset = buffer_index = bytesperline = planes = HONEST;
    timestamp = sequence = pixelformat = next_size = HONEST;
    streamon_errno = dqbuf_errno = interruptions = is_output = dequeues = streaming = number = 0;
}

static unsigned told(long long lie, unsigned truth)
{
    return lie == HONEST ? truth : (unsigned)lie;
}

/* Frame n is filled with n + 1, unless `next_size` is set: then `next_data` comes once. */
static int dequeue(struct v4l2_buffer *buffer)
{
    dequeues++;
    if (dqbuf_errno || !streaming || first == last)
        return dqbuf_errno ? dqbuf_errno : streaming ? EAGAIN : EINVAL;
    if (!next_size)
        return EAGAIN;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    memset(waiting[first % MOST].data, number + 1, WIDTH * HEIGHT);
    if (next_size != HONEST) {
        memcpy(waiting[first % MOST].data, next_data, bytesused = next_size);
        next_size = 0;
    }
    buffer->index = told(buffer_index, waiting[first++ % MOST].index);
    buffer->sequence = told(sequence, number++);
    buffer->timestamp.tv_sec = told(timestamp, now.tv_sec);
    buffer->timestamp.tv_usec = told(timestamp, now.tv_nsec / 1000);
    buffer->flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC | V4L2_BUF_FLAG_TIMECODE;
    buffer->timecode = (struct v4l2_timecode){
        .type = V4L2_TC_TYPE_25FPS, .hours = 1, .minutes = 2, .seconds = 3, .frames = 4};
    buffer->m.planes->bytesused = told(bytesused, WIDTH * HEIGHT);
    buffer->m.planes->data_offset = told(data_offset, 0);
    return 0;
}

/* Returns the errno. */
static int answer(unsigned request, void *arg)
{
    struct v4l2_requestbuffers *buffers = arg;
    struct v4l2_buffer *buffer = arg;
    switch (request) {
    case VIDIOC_QUERYCAP:
        *(struct v4l2_capability *)arg = (struct v4l2_capability){
            .driver = "odd",
            .capabilities = V4L2_CAP_STREAMING | (is_output ? V4L2_CAP_VIDEO_OUTPUT_MPLANE
                                                            : V4L2_CAP_VIDEO_CAPTURE_MPLANE)};
        return 0;
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
        ((struct v4l2_format *)arg)->fmt.pix_mp = (struct v4l2_pix_format_mplane){
            .pixelformat = told(pixelformat, V4L2_PIX_FMT_GREY),
            .width = WIDTH,
            .height = HEIGHT,
            .num_planes = told(planes, 1),
            .plane_fmt = {{.sizeimage = ROOM, .bytesperline = told(bytesperline, WIDTH)}}};
        return 0;
    case VIDIOC_REQBUFS:
        buffers->count = buffers->count ? told(granted, buffers->count) : 0;
        return buffers->memory == V4L2_MEMORY_USERPTR ? 0 : EINVAL;
    case VIDIOC_QBUF:
        waiting[last % MOST].index = buffer->index;
        waiting[last++ % MOST].data = (unsigned char *)buffer->m.planes->m.userptr;
        return 0;
    case VIDIOC_DQBUF:
        return dequeue(buffer);
    case VIDIOC_STREAMON:
        streaming = !streamon_errno && first != last;
        return streaming ? 0 : streamon_errno ? streamon_errno : EINVAL;
    case VIDIOC_STREAMOFF:
        streaming = first = last = 0;
        return 0;
    }
    return ENOTTY;
}

int ioctl(int fd, unsigned long request, void *arg)
{
    struct stat file;
    if (fstat(fd, &file) || file.st_rdev != makedev(1, 5))
        return syscall(SYS_ioctl, fd, request, arg);
    errno = interruptions && interruptions-- % 2 ? EINTR : answer(request, arg);
    return errno ? -1 : 0;
}

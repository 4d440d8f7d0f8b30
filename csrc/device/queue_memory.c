/* Where a queue's buffers come from, and where they go. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#ifndef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64 /* A buffer's offset may have its top bit set. */
#endif

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "queue_state.h"
#include "recent.h"

enum { ACCESS = PROT_READ | PROT_WRITE };

int vk_buffer_sizes(int fd, uint32_t type, uint32_t *sizes)
{
    struct v4l2_format format;
    memset(&format, 0, sizeof format);
    format.type = type;
    int result = VK_CALL(fd, VIDIOC_G_FMT, &format);
    if (result < 0)
        return result;
    switch (type) {
    case V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE:
    case V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE:
        if (format.fmt.pix_mp.num_planes < 1 || format.fmt.pix_mp.num_planes > VIDEO_MAX_PLANES)
            return vk_fail("VIDIOC_G_FMT", EPROTO);
        for (int i = 0; i < format.fmt.pix_mp.num_planes; i++)
            sizes[i] = format.fmt.pix_mp.plane_fmt[i].sizeimage;
        return format.fmt.pix_mp.num_planes;
    case V4L2_BUF_TYPE_VBI_CAPTURE:
    case V4L2_BUF_TYPE_VBI_OUTPUT:
        *sizes =
            format.fmt.vbi.samples_per_line * (format.fmt.vbi.count[0] + format.fmt.vbi.count[1]);
        return 1;
    case V4L2_BUF_TYPE_SLICED_VBI_CAPTURE:
    case V4L2_BUF_TYPE_SLICED_VBI_OUTPUT:
        *sizes = format.fmt.sliced.io_size;
        return 1;
    case V4L2_BUF_TYPE_SDR_CAPTURE:
    case V4L2_BUF_TYPE_SDR_OUTPUT:
        *sizes = format.fmt.sdr.buffersize;
        return 1;
    case V4L2_BUF_TYPE_META_CAPTURE:
    case V4L2_BUF_TYPE_META_OUTPUT:
        *sizes = format.fmt.meta.buffersize;
        return 1;
    default:
        *sizes = format.fmt.pix.sizeimage;
        return 1;
    }
}

int vk_exchange(struct vk_queue *queue, const char *name, unsigned long request,
                struct vk_exchange *exchange)
{
    struct v4l2_buffer *buffer = &exchange->buffer;
    struct v4l2_plane *first = exchange->plane;
    buffer->type = queue->options.type;
    buffer->memory = queue->options.memory;
    if (queue->multiplanar) {
        buffer->m.planes = first;
        buffer->length = queue->planes;
        return vk_call(queue->fd, name, request, buffer);
    }
    /* The two unions have the same members, but for the pointer to the planes. */
    memcpy(&buffer->m, &first->m, sizeof first->m);
    buffer->length = first->length;
    buffer->bytesused = first->bytesused;
    int result = vk_call(queue->fd, name, request, buffer);
    memcpy(&first->m, &buffer->m, sizeof first->m);
    first->length = buffer->length;
    first->bytesused = buffer->bytesused;
    return result;
}

static int map_plane(struct vk_plane *plane, uint32_t length, int fd, off_t offset)
{
    /* Shared even when anonymous: after a fork the driver would fill pages that we no longer see.
     */
    void *data = mmap(NULL, length, ACCESS, MAP_SHARED | (fd < 0 ? MAP_ANONYMOUS : 0), fd, offset);
    if (data == MAP_FAILED)
        return vk_fail("mmap", errno);
    plane->data = data;
    plane->length = length;
    return 0;
}

static int import_plane(struct vk_plane *plane, uint32_t needed, int dmabuf)
{
    off_t length = lseek(dmabuf, 0, SEEK_END);
    if (length < (off_t)needed || length > (off_t)UINT32_MAX)
        return vk_fail("import", EINVAL);
    if ((plane->dmabuf = fcntl(dmabuf, F_DUPFD_CLOEXEC, 0)) < 0)
        return vk_fail("dup", errno);
    return map_plane(plane, (uint32_t)length, dmabuf, 0);
}

static int allocate_plane(struct vk_plane *plane, uint32_t length, int heap_fd)
{
    struct dma_heap_allocation_data request = {.len = length, .fd_flags = O_RDWR | O_CLOEXEC};
    int result = VK_CALL(heap_fd, DMA_HEAP_IOCTL_ALLOC, &request);
    if (result)
        return result;
    plane->dmabuf = (int)request.fd;
    return map_plane(plane, length, plane->dmabuf, 0);
}

static int borrow_plane(struct vk_plane *plane, uint32_t needed, const struct vk_import *import)
{
    if (import->length < needed)
        return vk_fail("import", EINVAL);
    plane->data = import->data;
    plane->length = import->length;
    plane->borrowed = true;
    return 0;
}

static int map_slot(struct vk_queue *queue, uint32_t index, const struct vk_import *imports)
{
    struct vk_slot *slot = &queue->slot[index];
    for (int i = 0; i < VIDEO_MAX_PLANES; i++)
        slot->plane[i] = (struct vk_plane){.dmabuf = -1};
    struct vk_exchange query = {.buffer.index = index};
    uint32_t memory = queue->options.memory;
    int result = memory == V4L2_MEMORY_MMAP ? VK_EXCHANGE(queue, VIDIOC_QUERYBUF, &query) : 0;
    for (uint32_t i = 0; i < queue->planes && !result; i++) {
        struct vk_plane *plane = &slot->plane[i];
        if (memory == V4L2_MEMORY_MMAP)
            result =
                map_plane(plane, query.plane[i].length, queue->fd, query.plane[i].m.mem_offset);
        else if (memory == V4L2_MEMORY_DMABUF)
            result = imports ? import_plane(plane, queue->sizes[i], imports[i].dmabuf)
                             : allocate_plane(plane, queue->sizes[i], queue->options.heap_fd);
        else if (imports)
            result = borrow_plane(plane, queue->sizes[i], &imports[i]);
        else
            result = map_plane(plane, queue->sizes[i], -1, 0);
    }
    if (result)
        vk_slot_retire(slot);
    return result;
}

static int request_buffers(struct vk_queue *queue, uint32_t *count)
{
    struct v4l2_requestbuffers request = {
        .count = *count, .type = queue->options.type, .memory = queue->options.memory};
    int result = VK_CALL(queue->fd, VIDIOC_REQBUFS, &request);
    queue->allocated = !result;
    *count = request.count;
    return result || request.count ? result : vk_fail("VIDIOC_REQBUFS", ENOMEM);
}

static int create_buffers(struct vk_queue *queue, uint32_t *count)
{
    struct v4l2_create_buffers request;
    memset(&request, 0, sizeof request);
    request.count = *count;
    request.memory = queue->options.memory;
    request.format.type = queue->options.type;
    int result = VK_CALL(queue->fd, VIDIOC_G_FMT, &request.format);
    if (result || (result = VK_CALL(queue->fd, VIDIOC_CREATE_BUFS, &request)))
        return result;
    *count = request.count;
    return request.index == queue->count ? 0 : vk_fail("VIDIOC_CREATE_BUFS", EPROTO);
}

int vk_queue_grow(struct vk_queue *queue, uint32_t count, const struct vk_import *imports,
                  uint32_t n_imports)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    if (queue->keep < queue->count)
        return vk_queue_leave(queue, vk_fail("remove", EBUSY));
    int result = queue->allocated ? create_buffers(queue, &count) : request_buffers(queue, &count);
    /* The driver grants more than was asked for if it cannot work with fewer. */
    if (!result && imports && n_imports / queue->planes < count)
        result = vk_fail("import", ENOBUFS);
    uint32_t room = VK_MAX_BUFFERS - queue->count, added = 0;
    while (!result && added < count && added < room) {
        result = map_slot(queue, queue->count, imports ? imports + added * queue->planes : NULL);
        if (!result)
            added++, queue->keep = ++queue->count;
    }
    return vk_queue_leave(queue, result ? result : (int)added);
}

static int remove_buffers(struct vk_queue *queue, uint32_t index, uint32_t count)
{
    struct v4l2_remove_buffers request = {
        .index = index, .count = count, .type = queue->options.type};
    return VK_CALL(queue->fd, VIDIOC_REMOVE_BUFS, &request);
}

int vk_queue_trim(struct vk_queue *queue)
{
    int result = 0;
    while (queue->count > queue->keep && !result) {
        struct vk_slot *last = &queue->slot[queue->count - 1];
        if (last->state != VK_IDLE || last->tickets)
            break;
        vk_slot_retire(last);
        result = remove_buffers(queue, --queue->count, 1);
    }
    return result;
}

int vk_queue_shrink(struct vk_queue *queue, uint32_t count)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    /* Removing none asks whether the driver can remove any. */
    int result = count < queue->keep ? remove_buffers(queue, 0, 0) : vk_fail("remove", EINVAL);
    if (!result) {
        queue->keep -= count;
        result = vk_queue_trim(queue);
    }
    return vk_queue_leave(queue, result);
}

uint32_t vk_queue_size(struct vk_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    uint32_t size = queue->keep;
    pthread_mutex_unlock(&queue->lock);
    return size;
}

int vk_queue_export(struct vk_queue *queue, uint32_t index, uint32_t plane)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    if (index >= queue->count || plane >= queue->planes)
        return vk_queue_leave(queue, vk_fail("VIDIOC_EXPBUF", EINVAL));
    if (queue->options.memory == V4L2_MEMORY_DMABUF) {
        int fd = fcntl(queue->slot[index].plane[plane].dmabuf, F_DUPFD_CLOEXEC, 0);
        return vk_queue_leave(queue, fd < 0 ? vk_fail("dup", errno) : fd);
    }
    struct v4l2_exportbuffer request = {
        .type = queue->options.type, .index = index, .plane = plane, .flags = O_RDWR | O_CLOEXEC};
    int result = VK_CALL(queue->fd, VIDIOC_EXPBUF, &request);
    return vk_queue_leave(queue, result ? result : request.fd);
}

int vk_queue_find(struct vk_queue *queue, uintptr_t address)
{
    if (!vk_queue_enter(queue))
        return -EBADF;
    for (uint32_t i = 0; i < queue->count; i++) {
        const struct vk_plane *first = queue->slot[i].plane;
        if (queue->slot[i].tickets && address - (uintptr_t)first->data < first->length)
            return vk_queue_leave(queue, (int)i);
    }
    return vk_queue_leave(queue, -ENOENT);
}

void vk_slot_snapshot(struct vk_slot *slot)
{
    for (int i = 0; i < VIDEO_MAX_PLANES && slot->tickets && slot->plane[i].data; i++) {
        struct vk_plane *plane = &slot->plane[i];
        if (plane->borrowed)
            continue;
        void *copy = mmap(NULL, plane->length, ACCESS, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (copy != MAP_FAILED)
            plane->snapshot = memcpy(copy, plane->data, plane->length);
    }
}

void vk_slot_drop_snapshot(struct vk_slot *slot)
{
    for (int i = 0; i < VIDEO_MAX_PLANES; i++) {
        if (slot->plane[i].snapshot)
            munmap(slot->plane[i].snapshot, slot->plane[i].length);
        slot->plane[i].snapshot = NULL;
    }
}

void vk_slot_retire(struct vk_slot *slot)
{
    for (int i = 0; i < VIDEO_MAX_PLANES; i++) {
        struct vk_plane *plane = &slot->plane[i];
        if (plane->dmabuf >= 0)
            close(plane->dmabuf);
        plane->dmabuf = -1;
        /* One atomic step, so other threads may go on reading. Without memory for a snapshot, the
         * driver's mapping stays until the last ticket is returned. */
        if (plane->snapshot && mremap(plane->snapshot, plane->length, plane->length,
                                      MREMAP_MAYMOVE | MREMAP_FIXED, plane->data) != MAP_FAILED)
            plane->snapshot = NULL;
        if (plane->data && !slot->tickets) {
            if (!plane->borrowed)
                munmap(plane->data, plane->length);
            plane->data = NULL;
        }
    }
    vk_slot_drop_snapshot(slot);
}

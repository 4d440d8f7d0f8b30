/* Reads short restart intervals: each lane takes the next one as soon as it is free. */
#include "reader.h"

/* A round has about this many slots, so that they are still in the cache when they are used. */
enum { ROUND_SLOTS = 384 };

typedef struct {
    int unit, count;
    size_t index, bit, end_bit;
} interval;

/* Puts the data of the next intervals into the window, and returns their number. */
static int gather(vk_reader *reader, interval *list)
{
    size_t index = VK_FIRST_INDEX, filled = 0;
    int length = 0;
    for (int count; length < VK_MAX_RUNS && (count = vk_find_interval(reader)); length++) {
        const size_t next = index + (size_t)count * reader->unit_size, room = VK_WINDOW - filled;
        const int is_enough = index >= VK_FIRST_INDEX + ROUND_SLOTS * VK_BLOCK;
        if ((is_enough && length % VK_LANES == 0) || next > VK_STAGING - VK_CYCLE)
            break;
        const uint8_t *data = reader->data;
        const size_t bytes = reader->routines->unstuff(&data, reader->frame->end,
                                                       reader->space->window + filled, room);
        if (bytes == room)
            break;
        list[length] = (interval){reader->unit, count, index, 8 * filled, 8 * (filled + bytes)};
        reader->data = data;
        vk_leave_interval(reader);
        reader->unit += count;
        index = next;
        filled += bytes;
    }
    return length;
}

static vk_lane lane_for(const vk_reader *reader, const interval *list, int id)
{
    const interval *one = &list[id];
    const size_t last = one->index + (size_t)one->count * reader->unit_size - 1;
    return (vk_lane){one->bit, one->end_bit + 1, one->index - 1, last, id};
}

static int decode(vk_reader *reader, const interval *list, int length)
{
    vk_lane *lanes = reader->space->lanes;
    int busy = 0, next = 0;
    while (busy < VK_LANES && next < length)
        lanes[busy++] = lane_for(reader, list, next++);
    while (busy) {
        reader->routines->run_lanes(reader->space, busy);
        for (int i = busy - 1; i >= 0; i--) {
            if (!vk_lane_is_done(&lanes[i]))
                continue;
            const interval *done = &list[lanes[i].id];
            memset(reader->dc, 0, sizeof reader->dc);
            if (lanes[i].at != lanes[i].last ||
                vk_check_ending(reader, done->unit + done->count, lanes[i].bit, done->end_bit) ||
                !vk_sum_dc(reader, done->index, done->count))
                return VK_UNSURE;
            lanes[i] = next < length ? lane_for(reader, list, next++) : lanes[--busy];
        }
    }
    return VK_OK;
}

int vk_read_intervals(vk_reader *reader)
{
    interval list[VK_MAX_RUNS];
    const int length = gather(reader, list);
    if (!length && reader->unit < reader->stop)
        return VK_UNSURE;
    for (int i = 0; i < length; i++)
        vk_add_run(reader, list[i].unit, list[i].count, list[i].index);
    return decode(reader, list, length);
}

#include "reader.h"

#include "inline.h"

void vk_start_reading(vk_reader *reader, const vk_bookmark *from)
{
    const vk_jpeg_frame *frame = reader->frame;
    vk_workspace *space = reader->space;
    if (space->is_dirty)
        vk_clear(reader, 0, VK_COEFFICIENTS);
    space->is_dirty = 1;
    vk_update_lookup(&space->lookup, frame);
    reader->status = VK_OK;
    reader->unit_size = (size_t)space->lookup.layout.slots * VK_BLOCK;
    reader->unit = reader->interval_end = from->unit - from->unit % frame->interval;
    reader->data = from->data;
    reader->unit_bits =
        (size_t)(frame->end - frame->scan) / (size_t)frame->rows * 8 / (size_t)frame->columns;
    reader->pause = reader->next_pause = reader->next_run = reader->run_count = 0;
}

void vk_clear(vk_reader *reader, size_t from, size_t to)
{
    if (from < to)
        memset(reader->space->coefficients + from, 0, (to - from) * sizeof(int16_t));
}

void vk_leave_interval(vk_reader *reader)
{
    const uint8_t *end = reader->frame->end;
    const uint8_t *marker = reader->routines->find_marker(reader->data, end);
    reader->data = marker == end ? end : marker + 2;
}

static int is_wanted(const vk_reader *reader, int count)
{
    const int columns = reader->frame->columns, column = reader->unit % columns;
    return column + count > reader->left + (column < reader->right ? 0 : columns);
}

int vk_find_interval(vk_reader *reader)
{
    const vk_jpeg_frame *frame = reader->frame;
    while (reader->unit < reader->stop) {
        const int count = vk_min(frame->interval, frame->columns * frame->rows - reader->unit);
        if (is_wanted(reader, count))
            return count;
        vk_leave_interval(reader);
        reader->unit += count;
    }
    return 0;
}

void vk_fill_window(vk_reader *reader, size_t bytes)
{
    uint8_t *window = reader->space->window;
    const size_t used = reader->bit / 8, kept = reader->end_bit / 8 - used;
    if (reader->is_drained || kept >= bytes)
        return;
    memmove(window, window + used, kept);
    const size_t added =
        reader->routines->unstuff(&reader->data, reader->frame->end, window + kept, bytes - kept);
    reader->is_drained = kept + added < bytes;
    reader->bit %= 8;
    reader->end_bit = 8 * (kept + added);
}

void vk_add_run(vk_reader *reader, int unit, int count, size_t index)
{
    if (reader->run_count) {
        vk_run_of_units *last = &reader->runs[reader->run_count - 1];
        if (last->unit + last->count == unit &&
            last->index + (size_t)last->count * reader->unit_size == index) {
            last->count += count;
            return;
        }
    }
    reader->runs[reader->run_count++] = (vk_run_of_units){unit, count, index};
}

static inline int16_t add_difference(int16_t *block, int16_t dc, unsigned *all_bits)
{
    *all_bits |= (unsigned)(*block - VK_DC_MARK + (1 << VK_DC_SIZE));
    return *block = (int16_t)(dc + *block - VK_DC_MARK);
}

/* Inlined for each size of unit, so that the loops over its blocks unroll. */
INLINE int sum_dc(vk_reader *reader, size_t index, int count, int luma, int chroma)
{
    const int luma_step = luma == chroma ? 2 : 1, chroma_step = luma == 4 * chroma ? 2 : 1;
    int16_t *block = reader->space->coefficients + index;
    int16_t y = reader->dc[0], cb = reader->dc[1], cr = reader->dc[2];
    unsigned all_bits = 0;
    for (int unit = 0; unit < count; unit++) {
        for (int i = 0; i < luma; i++, block += luma_step * VK_BLOCK)
            y = add_difference(block + (luma_step - 1) * VK_BLOCK, y, &all_bits);
        for (int i = 0; i < chroma; i++, block += chroma_step * VK_BLOCK)
            cb = add_difference(block + (chroma_step - 1) * VK_BLOCK, cb, &all_bits);
        for (int i = 0; i < chroma; i++, block += chroma_step * VK_BLOCK)
            cr = add_difference(block + (chroma_step - 1) * VK_BLOCK, cr, &all_bits);
    }
    reader->dc[0] = y, reader->dc[1] = cb, reader->dc[2] = cr;
    return all_bits < 2u << VK_DC_SIZE;
}

int vk_sum_dc(vk_reader *reader, size_t index, int count)
{
    const int *blocks = reader->space->lookup.layout.blocks;
    if (blocks[0] == 2 && blocks[1] == 1)
        return sum_dc(reader, index, count, 2, 1);
    if (blocks[0] == 4 && blocks[1] == 1)
        return sum_dc(reader, index, count, 4, 1);
    return sum_dc(reader, index, count, blocks[0], blocks[1]);
}

/* A round within one interval, which may be of any length. */
static int read_long_interval(vk_reader *reader)
{
    if (reader->unit == reader->interval_end) {
        const int count = vk_find_interval(reader);
        if (!count)
            return VK_OK;
        reader->interval_end = reader->unit + count;
        reader->bit = reader->end_bit = 0;
        reader->is_drained = 0;
        memset(reader->dc, 0, sizeof reader->dc);
    }
    const int most = vk_min(reader->interval_end, reader->stop) - reader->unit;
    int status = reader->is_careful ? vk_read_carefully(reader, most) : vk_read_blind(reader, most);
    if (status || reader->unit < reader->interval_end)
        return status;
    vk_fill_window(reader, VK_JUDGED_BYTES + 1);
    vk_leave_interval(reader);
    return vk_check_ending(reader, reader->unit, reader->bit, reader->end_bit);
}

/* The first run that ends after `unit`, cut to begin no earlier. NULL if there is none. */
static vk_run_of_units *find_run(vk_reader *reader, int unit)
{
    for (;;) {
        for (; reader->next_run < reader->run_count; reader->next_run++) {
            vk_run_of_units *run = &reader->runs[reader->next_run];
            const int skipped = vk_min(unit - run->unit, run->count);
            if (skipped > 0) {
                const size_t index = run->index + (size_t)skipped * reader->unit_size;
                vk_clear(reader, run->index, index);
                *run = (vk_run_of_units){run->unit + skipped, run->count - skipped, index};
            }
            if (run->count)
                return run;
        }
        if (reader->status || reader->unit >= reader->stop)
            return NULL;
        reader->next_run = reader->run_count = 0;
        const int slots = reader->space->lookup.layout.slots;
        const int is_short = !reader->is_careful && vk_has_short_intervals(reader->frame, slots);
        if ((reader->status = is_short ? vk_read_intervals(reader) : read_long_interval(reader)))
            return NULL;
    }
}

int16_t *vk_take_units(vk_reader *reader, int first, int count)
{
    int16_t *const coefficients = reader->space->coefficients;
    for (int taken = 0; taken < count;) {
        vk_run_of_units *run = find_run(reader, first + taken);
        if (!run || run->unit != first + taken) {
            reader->status = reader->status ? reader->status : VK_BAD_PLAN;
            return NULL;
        }
        const int part = vk_min(count - taken, run->count);
        const size_t from = run->index, length = (size_t)part * reader->unit_size;
        *run = (vk_run_of_units){run->unit + part, run->count - part, from + length};
        if (part == count && count % VK_OCTET == 0)
            return coefficients + from;
        memcpy(coefficients + VK_STAGING + (size_t)taken * reader->unit_size, coefficients + from,
               length * sizeof *coefficients);
        vk_clear(reader, from, from + length);
        taken += part;
    }
    return coefficients + VK_STAGING;
}

int vk_finish_reading(vk_reader *reader)
{
    if (!reader->status)
        find_run(reader, reader->frame->columns * reader->frame->rows);
    reader->space->is_dirty = reader->status != VK_OK;
    return reader->status;
}

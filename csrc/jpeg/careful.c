/* Reads one symbol at a time. This defines the result for any data, and says what is wrong. */
#include "reader.h"

/* Stray bytes up to this many might be anything, so they are never taken for units. */
enum { FEW_BYTES = 32 };

/* Leaves the DC difference in block[0]. Returns 0, with `bit` at its start, at a bad code. */
static int read_block(const vk_huffman *tables, const uint8_t *window, size_t *bit, int16_t *block)
{
    for (int k = 0; k < VK_BLOCK; k++) {
        const vk_symbol s = vk_read_symbol(&tables[k ? VK_AC : VK_DC], vk_peek(window, *bit));
        if (!s.bits)
            return 0;
        *bit += (size_t)s.bits;
        if (k && vk_ends_block(s.run, s.size))
            break;
        /* As in libjpeg, a value that falls beyond the block becomes its last. */
        k += s.run;
        if (s.size)
            block[vk_min(k, VK_BLOCK - 1)] = (int16_t)s.value;
    }
    return 1;
}

static int read_unit(const vk_workspace *space, size_t *bit, size_t end_bit, int16_t *unit,
                     int16_t *dc)
{
    const vk_unit_layout *layout = &space->lookup.layout;
    for (int c = 0; c < layout->components; c++)
        for (int i = 0; i < layout->blocks[c]; i++) {
            int16_t *block = unit + (layout->first_slot[c] + i * layout->slot_step[c]) * VK_BLOCK;
            if (!read_block(space->lookup.huffman[c], space->window, bit, block))
                return *bit + 16 > end_bit ? VK_JPEG_TOO_SHORT : VK_JPEG_BAD_CODE;
            if (*bit > end_bit)
                return VK_JPEG_TOO_SHORT;
            block[0] = dc[c] = (int16_t)(dc[c] + block[0]);
        }
    return VK_OK;
}

int vk_read_carefully(vk_reader *reader, int most)
{
    const int count = vk_min(most, VK_LANE_SLOTS / 8);
    int16_t *unit = reader->space->coefficients + VK_FIRST_INDEX;
    for (int i = 0; i < count; i++, unit += reader->unit_size) {
        if (reader->end_bit - reader->bit < 8 * VK_UNIT_BYTES)
            vk_fill_window(reader, 8 * VK_UNIT_BYTES);
        int status = read_unit(reader->space, &reader->bit, reader->end_bit, unit, reader->dc);
        if (status)
            return status;
    }
    vk_add_run(reader, reader->unit, count, VK_FIRST_INDEX);
    reader->unit += count;
    return VK_OK;
}

/* Whether the rest of the byte is ones, as an encoder leaves it after an interval. */
static int is_padding(const uint8_t *window, size_t bit)
{
    const unsigned mask = (1u << -bit % 8) - 1;
    return (window[bit / 8] & mask) == mask;
}

/* How many units the bits are, if they are exactly some units and padding; else 0. */
static int count_units(const vk_workspace *space, size_t bit, size_t end_bit)
{
    int16_t unit[VK_CYCLE] = {0}, dc[3] = {0};
    int count = 0;
    for (; end_bit - bit >= 8 || !is_padding(space->window, bit); count++)
        if (read_unit(space, &bit, end_bit, unit, dc))
            return 0;
    return count;
}

/* Many cameras put stray bytes after an interval, and to refuse those would make them useless.
 * Damage leaves bytes over too, but since the codes fall back into step, they are whole units. */
int vk_check_ending(const vk_reader *reader, int unit, size_t bit, size_t end_bit)
{
    const vk_jpeg_frame *frame = reader->frame;
    const uint8_t *window = reader->space->window;
    if (bit > end_bit)
        return VK_JPEG_TOO_SHORT;
    const size_t spare = (end_bit - bit) / 8;
    if (spare >= VK_JUDGED_BYTES || vk_is_fill(window + end_bit / 8 - spare, spare))
        return VK_OK;
    const int is_last = unit == frame->columns * frame->rows;
    if (is_padding(window, bit) && (is_last || spare <= FEW_BYTES))
        return VK_OK;
    const int surplus = count_units(reader->space, bit, end_bit);
    /* Some encoders go on to a height that suits them, or to the end of the interval. */
    if (is_last && (surplus % frame->columns == 0 || (unit + surplus) % frame->interval == 0))
        return VK_OK;
    return surplus ? VK_JPEG_TOO_LONG : VK_OK;
}

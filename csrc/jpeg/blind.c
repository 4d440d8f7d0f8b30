/* Reads a long interval, or a frame without restart markers, in several lanes.
 *
 * Only the first lane knows where a unit begins. The others start blind, some way further on, and
 * decode nonsense at first; but Huffman codes soon fall into step by themselves. So a lane that is
 * right is run on into the next one's data, until both begin a unit at the same bit. From there on
 * the next one is right too. If that does not happen, its work is thrown away. */
#include "reader.h"

/* Each lane gets about SHARE_SLOTS blocks, within these limits in bytes. */
enum { SHARE_SLOTS = 640, LEAST_SHARE = 128, MOST_SHARE = 8192 };
/* Lanes stop this far before an interval's data ends, so that none reads its padding as a unit. */
enum { RESERVE_BITS = 8 * 16 };
/* After failures, up to this many rounds do with one lane. */
enum { LONGEST_PAUSE = 32 };

/* A lane, how it started, and the index from which it is right. */
typedef struct {
    vk_lane now, start;
    size_t right;
} share;

static void run_alone(vk_reader *reader, vk_lane *lane, size_t last)
{
    vk_lane *own = &reader->space->lanes[0];
    *own = (vk_lane){lane->bit, reader->end_bit + 1, lane->at, last, 0};
    if (!vk_lane_is_done(own))
        reader->routines->run_lanes(reader->space, 1);
    lane->bit = own->bit;
    lane->at = own->at;
}

static int is_between_units(const vk_reader *reader, const vk_lane *lane)
{
    return !((lane->at + 1) & (reader->unit_size - 1));
}

/* Reads to the end of the unit that comes next, or that the lane is in. */
static void read_unit(vk_reader *reader, vk_lane *lane)
{
    run_alone(reader, lane, (lane->at + 1) | (reader->unit_size - 1));
}

static void run_together(vk_reader *reader, share *shares, int busy)
{
    vk_lane *lanes = reader->space->lanes;
    for (int i = 0; i < busy; i++)
        lanes[i] = shares[i].start;
    while (busy) {
        reader->routines->run_lanes(reader->space, busy);
        for (int i = busy - 1; i >= 0; i--)
            if (vk_lane_is_done(&lanes[i])) {
                shares[lanes[i].id].now = lanes[i];
                lanes[i] = lanes[--busy];
            }
    }
}

/* Runs `right` on, no further than `last`, while `next` is replayed from its start. A replay
 * writes only what is there already. Returns whether they met. */
static int meet(vk_reader *reader, vk_lane *right, size_t last, share *next)
{
    vk_lane replay = next->start;
    while (is_between_units(reader, right) && right->bit <= reader->end_bit) {
        if (replay.bit == right->bit && is_between_units(reader, &replay)) {
            next->right = replay.at + 1;
            return 1;
        }
        if (replay.bit > right->bit) {
            if (right->at >= last)
                break;
            read_unit(reader, right);
        } else {
            /* Its unit must end within what the lane has done, so that no more gets written. */
            if (((replay.at + 1) | (reader->unit_size - 1)) + VK_BLOCK > next->now.at)
                break;
            read_unit(reader, &replay);
        }
    }
    return 0;
}

/* Adds the units of a share that is right. Returns whether `next`, if given, is right too. */
static int accept(vk_reader *reader, share *own, share *next, int stop)
{
    const size_t room = (own->start.last + 1 - own->right) / reader->unit_size;
    const size_t wanted = (size_t)(stop - reader->unit);
    const size_t last = own->right + (wanted < room ? wanted : room) * reader->unit_size - 1;
    vk_lane *lane = &own->now;
    if (lane->at > last) {
        /* It went too far, and only a replay can tell the bit at which it should have stopped. */
        const size_t reached = lane->at;
        *lane = own->start;
        run_alone(reader, lane, last);
        vk_clear(reader, last + 1, reached + 1);
    } else if (!is_between_units(reader, lane)) {
        read_unit(reader, lane);
    }
    const int have_met = next && meet(reader, lane, last, next);
    const int count = (int)((lane->at + 1 - own->right) / reader->unit_size);
    if (!is_between_units(reader, lane) || lane->at > last || lane->bit > reader->end_bit ||
        !vk_sum_dc(reader, own->right, count)) {
        reader->status = VK_UNSURE;
        return 0;
    }
    vk_clear(reader, own->start.at + 1, own->right);
    vk_add_run(reader, reader->unit, count, own->right);
    reader->unit += count;
    reader->bit = lane->bit;
    return have_met && reader->unit < stop;
}

/* The bits for each lane, once the window has them; or 0 if one lane should do it all. */
static size_t measure_share(vk_reader *reader, size_t units)
{
    size_t bytes = reader->unit_bits < MOST_SHARE * 8 ? reader->unit_bits * units / 8 : MOST_SHARE;
    bytes = bytes < LEAST_SHARE ? LEAST_SHARE : bytes > MOST_SHARE ? MOST_SHARE : bytes;
    /* A fifth share tells whether the end is near enough to be shared out now. */
    vk_fill_window(reader, (VK_LANES + 1) * bytes + 2 * VK_UNIT_BYTES);
    const size_t unread = reader->end_bit - reader->bit;
    if (!reader->is_drained || unread > (VK_LANES + 1) * 8 * bytes + RESERVE_BITS)
        return 8 * bytes;
    return unread < VK_LANES * 8 * LEAST_SHARE ? 0 : (unread - RESERVE_BITS) / VK_LANES;
}

int vk_read_blind(vk_reader *reader, int most)
{
    const size_t units = SHARE_SLOTS * VK_BLOCK / reader->unit_size;
    const size_t bits = measure_share(reader, units), first_bit = reader->bit;
    const int first_unit = reader->unit, count = bits && !reader->pause ? VK_LANES : 1;
    share shares[VK_LANES];
    for (int i = 0; i < count; i++) {
        const size_t index = VK_FIRST_INDEX + (size_t)i * VK_LANE_SLOTS * VK_BLOCK;
        const size_t bit = first_bit + (size_t)i * bits;
        shares[i].right = index;
        shares[i].start = (vk_lane){bit, bits ? bit + bits : reader->end_bit + 1, index - 1,
                                    index + VK_LANE_SLOTS * VK_BLOCK - VK_CYCLE - 1, i};
    }
    if ((size_t)most < (shares[0].start.last - shares[0].start.at) / reader->unit_size)
        shares[0].start.last = shares[0].start.at + (size_t)most * reader->unit_size;
    run_together(reader, shares, count);

    int right = 1;
    while (accept(reader, &shares[right - 1], right < count ? &shares[right] : NULL,
                  first_unit + most))
        right++;
    if (reader->status || reader->unit == first_unit)
        return VK_UNSURE;
    for (int i = right; i < count; i++)
        vk_clear(reader, shares[i].start.at + 1, shares[i].now.at + 1);

    reader->unit_bits = (reader->bit - first_bit) / (size_t)(reader->unit - first_unit);
    if (count == 1) {
        reader->pause -= reader->pause > 0;
    } else {
        reader->pause = right == 1 ? reader->next_pause : 0;
        reader->next_pause = right == 1 ? vk_min(2 * reader->next_pause + 2, LONGEST_PAUSE) : 0;
    }
    return VK_OK;
}

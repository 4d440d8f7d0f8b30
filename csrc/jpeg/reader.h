/* Turns coded data into blocks of coefficients, a round of some hundred units at a time. */
#ifndef VK_READER_H
#define VK_READER_H

#include "workspace.h"

/* The fast ways of reading give no verdict on odd data. They leave that to the careful one. */
enum { VK_UNSURE = 100 };
enum { VK_MAX_RUNS = 256 };

/* Units that follow each other in the picture and in `coefficients`. */
typedef struct {
    int unit, count;
    size_t index;
} vk_run_of_units;

typedef struct {
    const vk_jpeg_frame *frame;
    const vk_jpeg_routines *routines;
    vk_workspace *space;
    int is_careful;
    /* What is wanted: those columns, in the rows before the unit `stop`. */
    int left, right, stop;

    int status;
    size_t unit_size; /* in coefficients */
    /* The next unit to decode, and the first that is not in the interval being read. */
    int unit, interval_end;
    int16_t dc[3];
    /* The first byte that has not gone into the window, and whether the interval ends there. */
    const uint8_t *data;
    int is_drained;
    size_t bit, end_bit; /* the window's unread part */
    /* For blind reading: the bits in a recent unit, and how long to do without it. */
    size_t unit_bits;
    int pause, next_pause;
    /* What the last round has made. */
    vk_run_of_units runs[VK_MAX_RUNS];
    int next_run, run_count;
} vk_reader;

/* The fields before `status` must be set. */
void vk_start_reading(vk_reader *reader, const vk_bookmark *from);

/* Returns `count` units, at most VK_GROUP, and after them zeros up to a multiple of VK_OCTET. The
 * caller clears them. They must be wanted, and come after the last that were taken. Returns NULL
 * and sets the status on a failure. */
int16_t *vk_take_units(vk_reader *reader, int first, int count);

/* Reads on to `stop`, and returns the status. */
int vk_finish_reading(vk_reader *reader);

/* Whether restart intervals are short enough to give one to each lane. */
static inline int vk_has_short_intervals(const vk_jpeg_frame *frame, int slots)
{
    return frame->interval <= VK_LANE_SLOTS / slots &&
           frame->interval <= frame->columns * frame->rows / VK_LANES;
}

/* The three ways to read a round. Each adds runs, moves `unit` on, and returns a status. */
int vk_read_intervals(vk_reader *reader);
int vk_read_blind(vk_reader *reader, int most);
int vk_read_carefully(vk_reader *reader, int most);

/* The rest is what those share. */

/* Skips intervals that are not wanted, and returns the units in the next; 0 at `stop`. */
int vk_find_interval(vk_reader *reader);

/* Moves `data` past the marker that ends its interval. */
void vk_leave_interval(vk_reader *reader);

/* Makes the window hold that many unread bytes, or all that the interval has left. */
void vk_fill_window(vk_reader *reader, size_t bytes);

void vk_add_run(vk_reader *reader, int unit, int count, size_t index);

/* Turns the marked differences that lanes leave into DC values. Returns 0 if a mark is missing. */
int vk_sum_dc(vk_reader *reader, size_t index, int count);

void vk_clear(vk_reader *reader, size_t from, size_t to);

/* Judges the bits that are left when an interval's last unit, the one before `unit`, is read. */
enum { VK_JUDGED_BYTES = 4096 };
int vk_check_ending(const vk_reader *reader, int unit, size_t bit, size_t end_bit);

static inline int vk_min(int a, int b)
{
    return a < b ? a : b;
}

#endif

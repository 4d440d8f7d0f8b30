/* Works out which parts of its source a plan reads, and when.
 *
 * A decoder makes its picture from the top down, in strips of rows. With this schedule it makes
 * each strip just before it is needed, and keeps only the few that are still to be read. */
#ifndef VK_STRIPS_H
#define VK_STRIPS_H

#include "plan.h"

/* Both ends are included. It is empty if first > last. */
typedef struct {
    int32_t first, last;
} vk_span;

typedef struct {
    /* The bytes that are read in each plane's rows. */
    vk_span columns[VK_MAX_PLANES];
    /* Whether step i writes the ith unit from the end, as a vertical flip needs. */
    int upwards;
    /* How many strips must be kept at once: a power of two. */
    int ring;
    /* For each step, the strips that must be there. Neither end ever falls. */
    vk_span strips[];
} vk_schedule;

/* A strip has strip_rows[i] rows of plane i. Returns NULL without memory; `free` releases it. */
vk_schedule *vk_schedule_new(const vk_plan *plan, const int *strip_rows);

#endif

/* The inner loop of Huffman decoding. A file names the function RUN_LANES and compiles it once.
 *
 * Each look-up has to wait for the one before it, which leaves the CPU idle most of the time. So
 * several lanes take turns. None has a branch that depends on its data, but for rare symbols. */
#include "inline.h"
#include "workspace.h"

#define RARELY(condition) __builtin_expect(condition, 0)
#define EACH_LANE(i)                                                                               \
    UNROLLED                                                                                       \
    for (int i = 0; i < count; i++)

enum { STEPS_PER_LOAD = 56 / VK_STEP_BITS };
/* A step goes at most over an empty slot and a block. Lanes that are far from their ends are
 * checked only once for each load. */
enum { MARGIN = STEPS_PER_LOAD * 2 * VK_BLOCK, FAR = 8 * MARGIN };

/* The lowest 1 moves up as bits are used, and so counts them. */
INLINE uint64_t load_bits(const vk_workspace *space, size_t bit)
{
    return vk_peek(space->window, bit) | 1;
}

/* Returns 0, having done nothing, if the next symbol is not in the table. */
INLINE int take_step(vk_workspace *space, uint64_t *bits, size_t *at)
{
    const size_t table = space->lookup.tables[*at % VK_CYCLE];
    const vk_step *step = &space->lookup.steps[table + (size_t)(*bits >> (table & 63))];
    const size_t used = step->bits;
    if (RARELY(!used))
        return 0;
    const uint64_t raw = *bits >> (-used & 63);
    *bits <<= used & 63;
    size_t first_at = *at + step->advance;
    /* Or else GCC spends an instruction on adding the buffer's place. */
    __asm__("" : "+r"(first_at));
    space->coefficients[first_at] = step->first;
    *at += step->whole_advance;
    space->coefficients[*at] = (int16_t)(step->second + raw);
#ifdef __x86_64__
    /* Compilers would load the byte first. */
    __asm__("orb %1, %b0" : "+r"(*at) : "m"(step->finish) : "cc");
#else
    *at |= step->finish;
#endif
    return 1;
}

/* A symbol that no valid frame has ends its block, and takes away the block's mark. */
static __attribute__((noinline)) void take_long_step(vk_workspace *space, vk_lane *lane)
{
    const vk_lookup *lookup = &space->lookup;
    const int code = lookup->codes[lane->at % VK_CYCLE], c = code / 2, kind = code % 2;
    const vk_symbol s =
        vk_read_symbol(&lookup->huffman[c][kind], vk_peek(space->window, lane->bit));
    size_t at = lane->at + 1;
    if (kind == VK_DC)
        at += (size_t)(lookup->layout.slot_step[c] - 1) * VK_BLOCK;
    if (!s.bits || s.size > (kind == VK_DC ? VK_DC_SIZE : VK_AC_SIZE)) {
        space->coefficients[at - at % VK_BLOCK] = 0;
        at |= VK_BLOCK - 1;
    } else if (kind == VK_DC) {
        space->coefficients[at] = (int16_t)(s.value + VK_DC_MARK);
    } else if (vk_ends_block(s.run, s.size)) {
        at |= VK_BLOCK - 1;
    } else {
        space->coefficients[at += (size_t)s.run] = (int16_t)s.value;
    }
    lane->at = at;
    lane->bit += s.bits ? (size_t)s.bits : 1;
}

/* Returns the lane that needs a long step, or -1 if one is done or within `margin` of that. With
 * no margin, every step has to be checked. */
INLINE int take_steps(vk_workspace *space, int count, size_t margin)
{
    vk_lane *const lanes = space->lanes;
    uint64_t bits[VK_LANES];
    size_t at[VK_LANES];
    int stuck = -1;
    EACH_LANE (i) {
        at[i] = lanes[i].at;
        bits[i] = load_bits(space, lanes[i].bit);
        space->stops[i] = lanes[i].last - margin;
    }
    for (;;) {
        /* What is seldom used stays in memory, and leaves the registers to the rest. */
        __asm__ volatile("" ::: "memory");
        UNROLLED
        for (int step = 0; step < STEPS_PER_LOAD; step++)
            EACH_LANE (i) {
                if (!take_step(space, &bits[i], &at[i])) {
                    stuck = i;
                    goto stop;
                }
                if ((!margin || step == STEPS_PER_LOAD - 1) && RARELY(at[i] >= space->stops[i]))
                    goto stop;
            }
        __asm__ volatile("" ::: "memory");
        EACH_LANE (i) {
            lanes[i].bit += (size_t)__builtin_ctzll(bits[i]);
            bits[i] = load_bits(space, lanes[i].bit);
            if (RARELY(lanes[i].bit >= lanes[i].limit))
                goto stop;
        }
    }
stop:
    EACH_LANE (i) {
        lanes[i].at = at[i];
        lanes[i].bit += (size_t)__builtin_ctzll(bits[i]);
    }
    return stuck;
}

INLINE int all_have_room(const vk_workspace *space, int count, size_t margin)
{
    int have_room = 1;
    EACH_LANE (i) {
        const vk_lane *lane = &space->lanes[i];
        have_room &= (lane->at + margin < lane->last) & (lane->bit < lane->limit);
    }
    return have_room;
}

INLINE void run_within(vk_workspace *space, int count, size_t margin)
{
    while (all_have_room(space, count, margin)) {
        const int stuck = take_steps(space, count, margin);
        if (stuck < 0)
            return;
        take_long_step(space, &space->lanes[stuck]);
    }
}

INLINE void run(vk_workspace *space, int count)
{
    if (count > 2 && all_have_room(space, count, FAR))
        run_within(space, count, MARGIN);
    run_within(space, count, 0);
}

void RUN_LANES(vk_workspace *space, int count)
{
    if (count == 4)
        run(space, 4);
    else if (count == 3)
        run(space, 3);
    else if (count == 2)
        run(space, 2);
    else
        run(space, 1);
}

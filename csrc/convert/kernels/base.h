/* What every kernel file starts from. A file that is compiled for an instruction set includes that
 * set's header first, which defines VEC. */
#ifndef VK_BASE_H
#define VK_BASE_H

#include <string.h>

#include "../kernel.h"

/* Samples in a user's buffer may be at any address. */
typedef uint8_t u8;
typedef uint16_t u16 __attribute__((aligned(1), may_alias));
typedef int16_t i16 __attribute__((aligned(1), may_alias));
typedef uint32_t u32 __attribute__((aligned(1), may_alias));
typedef float f32 __attribute__((aligned(1), may_alias));

#define INLINE static inline __attribute__((always_inline, unused))

/* PORTABLE and VECTOR are the entries of a module's table. A portable kernel is compiled again for
 * each instruction set, unless a vector one leaves it only the ends of rows. */
#ifdef VEC
#define KERNEL(name)                                                                               \
    void vk_plain_##name(const vk_row *row, int from);                                             \
    __attribute__((unused)) static void name##_portable(const vk_row *row, int from)
#define VECTOR_KERNEL(name) static int name##_vector(const vk_row *row)
#define PORTABLE(name, inputs, outputs) {#name, inputs, outputs, name##_portable, NULL}
#define VECTOR(name, inputs, outputs) {#name, inputs, outputs, vk_plain_##name, name##_vector}
#else
#define KERNEL(name) void vk_plain_##name(const vk_row *row, int from)
#define PORTABLE(name, inputs, outputs) {#name, inputs, outputs, vk_plain_##name, NULL}
#define VECTOR PORTABLE
#endif

/* Promises that a loop's outputs overlap neither each other nor its inputs. */
#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#pragma clang diagnostic ignored "-Wpass-failed"
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

INLINE int min_int(int a, int b)
{
    return a < b ? a : b;
}

INLINE int clamp_int(int value, int low, int high)
{
    return value < low ? low : min_int(value, high);
}

INLINE int clamp_float(float value, float top)
{
    value = value > 0.0f ? value : 0.0f;
    return (int)(value < top ? value : top);
}

/* What the vector instructions of the same names do to one lane. */
INLINE int mulhi(unsigned a, unsigned b)
{
    return (int)(a * b >> 16);
}

INLINE int mulhrs(int a, int b)
{
    return (a * b + 0x4000) >> 15;
}

/* Runs over `count` pixels in blocks of `size`. The last block overlaps the one before it.
 * `break` does not leave it. */
#define FOR_BLOCKS(x, count, size)                                                                 \
    for (ptrdiff_t x = 0, end_ = (count), last_ = end_ - (size), more_ = last_ >= 0; more_;        \
         more_ = x < end_, x = last_)                                                              \
        for (; x <= last_; x += (size))

/* The same blocks, with `block` set to load(x, ...) a step before it is used. Where each block is
 * one long chain of operations, that gives the CPU two chains to overlap. */
#ifdef __aarch64__
/* Here the moves between registers cost more than the overlap gains. */
#define FOR_LOADED_BLOCKS(x, count, size, block, load, ...)                                        \
    __typeof__(load(0, __VA_ARGS__)) block;                                                        \
    FOR_BLOCKS (x, count, size)                                                                    \
        if (block = load(x, __VA_ARGS__), 1)
#else
#define FOR_LOADED_BLOCKS(x, count, size, block, load, ...)                                        \
    __typeof__(load(0, __VA_ARGS__)) block, coming_ = {0};                                         \
    if ((count) >= (size))                                                                         \
        coming_ = load(0, __VA_ARGS__);                                                            \
    for (ptrdiff_t x = 0, next_, last_ = (count) - (size), more_ = last_ >= 0;                     \
         more_ && (next_ = x + (size) < last_ ? x + (size) : last_, block = coming_,               \
                  coming_ = load(next_, __VA_ARGS__), 1);                                          \
         more_ = x < last_, x = next_)
#endif

/* How many pixels FOR_BLOCKS has done. */
INLINE int blocks_done(int count, int size)
{
    return count < size ? 0 : count;
}

#endif

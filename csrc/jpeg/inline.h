/* The inner loops are written for any size, and rely on the compiler to make a version for each. */
#ifndef VK_INLINE_H
#define VK_INLINE_H

#define INLINE static inline __attribute__((always_inline))

/* Sanitizers take minutes to instrument unrolled code. */
#ifdef VK_QUICK_TO_COMPILE
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 64")
#endif

#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

#endif

/* Vectors of integers on which C's operators work, as they do on `vecf`. */
#ifndef VK_OPERATORS_H
#define VK_OPERATORS_H

#ifndef VEC
#define IF_VECTOR(...)
#else
#define IF_VECTOR(...) __VA_ARGS__

#include "vector/memory.h"

/* The unsigned ones may wrap. */
typedef uint16_t vecw __attribute__((vector_size(VEC)));
typedef int16_t vecs __attribute__((vector_size(VEC)));
typedef uint32_t vecd __attribute__((vector_size(VEC)));
typedef int32_t veci __attribute__((vector_size(VEC)));
#endif

#endif

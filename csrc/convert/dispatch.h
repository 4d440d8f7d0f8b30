/* Finds the kernels that this CPU can run. */
#ifndef VK_DISPATCH_H
#define VK_DISPATCH_H

#include "kernel.h"

enum { VK_SCALAR, VK_NEON, VK_AVX2, VK_AVX512, VK_LEVELS };

int vk_level_supported(int level);

/* The level must be supported. Both return NULL when there is no such kernel. */
const vk_kernel *vk_kernel_at(int level, int index);
const vk_kernel *vk_kernel_named(int level, const char *name);

#endif

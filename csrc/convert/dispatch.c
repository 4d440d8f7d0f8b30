#include "dispatch.h"

#include <stdlib.h>
#include <string.h>

/* Each module has one table for each instruction set, ending in an empty entry. */
#define MODULES(X) X(core) X(bayer) X(packing) X(jfif)

#define DECLARE(module)                                                                            \
    extern const vk_kernel vk_##module##_scalar[], vk_##module##_neon[], vk_##module##_avx2[],     \
        vk_##module##_avx512[];
MODULES(DECLARE)

#if defined(__x86_64__)
#define TABLES(module) {vk_##module##_scalar, NULL, vk_##module##_avx2, vk_##module##_avx512},
#elif defined(__aarch64__)
#define TABLES(module) {vk_##module##_scalar, vk_##module##_neon},
#else
#define TABLES(module) {vk_##module##_scalar},
#endif

static const vk_kernel *const tables[][VK_LEVELS] = {MODULES(TABLES)};

int vk_level_supported(int level)
{
#if defined(__x86_64__)
    /* These also ask whether the operating system saves the wide registers. */
    if (level == VK_AVX2)
        return __builtin_cpu_supports("avx2") != 0;
    if (level == VK_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq");
#endif
    return level >= 0 && level < VK_LEVELS && tables[0][level];
}

const vk_kernel *vk_kernel_at(int level, int index)
{
    for (size_t module = 0; module < sizeof tables / sizeof *tables; module++)
        for (const vk_kernel *kernel = tables[module][level]; kernel->name; kernel++)
            if (index-- == 0)
                return kernel;
    return NULL;
}

const vk_kernel *vk_kernel_named(int level, const char *name)
{
    for (size_t module = 0; module < sizeof tables / sizeof *tables; module++)
        for (const vk_kernel *kernel = tables[module][level]; kernel->name; kernel++)
            if (!strcmp(kernel->name, name))
                return kernel;
    return NULL;
}

int64_t vk_row_bytes(const char *shapes, int index, int64_t width)
{
    for (char *end; *shapes; shapes = end, index--) {
        long bytes = strtol(shapes, &end, 10);
        long pixels = *end == '/' ? strtol(end + 1, &end, 10) : 1;
        if (index == 0 || *end == '*')
            return (width + pixels - 1) / pixels * bytes;
    }
    return -1;
}

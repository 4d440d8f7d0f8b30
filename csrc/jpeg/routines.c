#include "routines.h"

#include "../convert/dispatch.h"

extern const vk_jpeg_routines vk_jpeg_scalar, vk_jpeg_neon, vk_jpeg_avx2;
extern vk_run_lanes vk_lanes_portable, vk_lanes_bmi2;

vk_jpeg_routines vk_jpeg_routines_at(int level)
{
    vk_jpeg_routines routines = vk_jpeg_scalar;
    if (level != VK_SCALAR) {
#if defined(__x86_64__)
        routines = vk_jpeg_avx2;
        if (__builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
            routines.run_lanes = vk_lanes_bmi2;
#elif defined(__aarch64__)
        routines = vk_jpeg_neon;
#endif
    }
    return routines;
}

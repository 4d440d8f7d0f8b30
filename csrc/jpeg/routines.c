#include "routines.h"

#include "../convert/dispatch.h"

extern const vk_jpeg_routines vk_jpeg_scalar, vk_jpeg_neon, vk_jpeg_sse2, vk_jpeg_avx2;
extern vk_run_lanes vk_lanes_portable, vk_lanes_bmi2;

vk_jpeg_routines vk_jpeg_routines_at(int level)
{
#if defined(__x86_64__)
    /* Every x86-64 has SSE2, so it is no level. Where a better one was refused, so is this. */
    if (!vk_level_supported(VK_AVX2))
        return vk_jpeg_sse2;
    if (level != VK_SCALAR) {
        vk_jpeg_routines routines = vk_jpeg_avx2;
        if (__builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
            routines.run_lanes = vk_lanes_bmi2;
        return routines;
    }
#elif defined(__aarch64__)
    if (level != VK_SCALAR)
        return vk_jpeg_neon;
#endif
    (void)level;
    return vk_jpeg_scalar;
}

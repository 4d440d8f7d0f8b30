#ifdef __x86_64__
#define VEC 32
#define TABLE vk_jfif_avx2
#include "jfif.h"

/* These kernels wait for memory, so wider vectors would gain little. */
extern __typeof__(vk_jfif_avx2) vk_jfif_avx512 __attribute__((alias("vk_jfif_avx2")));
#endif

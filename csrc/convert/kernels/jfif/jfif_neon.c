#ifdef __aarch64__
#define VEC 32
#define TABLE vk_jfif_neon
#include "jfif.h"
#endif

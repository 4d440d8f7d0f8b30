#ifdef __x86_64__
#include "avx512.h"

#define TABLE vk_core_avx512
#include "../core.h"
#endif

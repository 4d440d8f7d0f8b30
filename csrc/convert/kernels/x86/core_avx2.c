#ifdef __x86_64__
#include "avx2.h"

#define TABLE vk_core_avx2
#include "../core.h"
#endif

#ifdef __x86_64__
#include "../x86/avx512.h"

#define TABLE vk_packing_avx512
#include "packing.h"
#endif

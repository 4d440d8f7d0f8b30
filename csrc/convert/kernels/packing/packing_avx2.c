#ifdef __x86_64__
#include "../x86/avx2.h"

#define TABLE vk_packing_avx2
#include "packing.h"
#endif

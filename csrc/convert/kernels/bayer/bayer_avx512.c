#ifdef __x86_64__
#include "../x86/avx512.h"

#define TABLE vk_bayer_avx512
#include "bayer.h"
#endif

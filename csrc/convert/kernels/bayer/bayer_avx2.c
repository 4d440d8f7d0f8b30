#ifdef __x86_64__
#include "../x86/avx2.h"

#define TABLE vk_bayer_avx2
#include "bayer.h"
#endif

#ifdef __aarch64__
#include "../arm/neon.h"

#define TABLE vk_bayer_neon
#include "bayer.h"
#endif

#ifdef __aarch64__
#include "../arm/neon.h"

#define TABLE vk_packing_neon
#include "packing.h"
#endif

#ifdef __aarch64__
#include "neon.h"

#define TABLE vk_core_neon
#include "../core.h"
#endif

#define TABLE vk_core_scalar
#include "core.h"

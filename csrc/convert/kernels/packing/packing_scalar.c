#define TABLE vk_packing_scalar
#include "packing.h"

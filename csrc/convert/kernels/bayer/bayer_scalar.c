#define TABLE vk_bayer_scalar
#include "bayer.h"

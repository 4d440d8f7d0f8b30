#define TABLE vk_jfif_scalar
#include "jfif.h"

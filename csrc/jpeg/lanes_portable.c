#define RUN_LANES vk_lanes_portable
#include "lanes.h"

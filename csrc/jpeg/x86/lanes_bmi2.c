#ifdef __x86_64__
#define RUN_LANES vk_lanes_bmi2
#include "../lanes.h"
#endif

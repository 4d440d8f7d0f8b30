/* Everything that Python sees of the conversion core. */
#ifndef VK_CONVERT_H
#define VK_CONVERT_H

#include "columns.h"
#include "dispatch.h"
#include "kernels/bayer/params.h"
#include "kernels/packing/params.h"
#include "kernels/params.h"
#include "plan.h"

#endif

/* Random but valid parameters for a kernel, and the helpers to make them. */
#include <stdlib.h>
#include <string.h>

#include "convert.h"

enum { PARAMS_BYTES = 1 << 18 };

typedef struct {
    const char *name;
    int level;
    vk_row row;     /* in_width and width start equal, and `inputs` is what the table says */
    void *params;   /* PARAMS_BYTES random bytes to start with */
    int float_rows; /* the inputs are floats */
    int wide_top;   /* if not 0, the inputs are 32-bit values up to this */
    int mask;       /* if not 0, the inputs are words that keep only these bits */
    int whole_in, whole_out; /* if not 0, the bytes of a whole plane */
    vk_columns *columns;
} test_case;

static uint32_t seed;

static int between(int low, int high)
{
    seed = seed * 1664525u + 1013904223u;
    return low + (int)((seed >> 8) % (uint32_t)(high - low + 1));
}

static float real(float low, float high)
{
    return low + (high - low) * (float)between(0, 10000) / 10000;
}

static int is(const test_case *c, const char *prefix)
{
    return !strncmp(c->name, prefix, strlen(prefix));
}

static int ends(const test_case *c, const char *suffix)
{
    size_t name = strlen(c->name), tail = strlen(suffix);
    return name >= tail && !strcmp(c->name + name - tail, suffix);
}

/* Runs one plan from several threads at once, each asking the pool for help. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "convert.h"

enum { WIDTH = 200, HEIGHT = 96, CALLERS = 4, ROUNDS = 150 };

static vk_plan *plan;

/* Two stages, so that the scratch rows are in use: mirror the row, then average it with the next.
 */
static void build_plan(void)
{
    static int32_t below[HEIGHT];
    for (int y = 0; y < HEIGHT; y++)
        below[y] = (y + 1) % HEIGHT;
    vk_layout layout = {{{0, WIDTH, WIDTH, HEIGHT}}, 1, WIDTH * HEIGHT};
    plan = vk_plan_new(VK_SCALAR, &layout, &layout, 3);
    vk_stage_spec spec = {.kernel = "mirror_u8",
                          .in_width = WIDTH,
                          .width = WIDTH,
                          .height = HEIGHT,
                          .inputs = 1,
                          .slots = 2};
    int mirrored = vk_plan_add(plan, &spec);
    spec.kernel = "box1x2_u8";
    spec.inputs = 2;
    spec.in[0] = (vk_input){mirrored, 0, 0, NULL};
    spec.in[1] = (vk_input){mirrored, 0, 0, below};
    spec.sink_height = HEIGHT;
    spec.bindings[0] = (vk_binding){0, 1, 0};
    if (mirrored < 0 || vk_plan_add(plan, &spec) < 0)
        abort();
}

static void *convert_often(void *salt)
{
    uint8_t in[HEIGHT][WIDTH], out[HEIGHT][WIDTH];
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            in[i / WIDTH][i % WIDTH] = (uint8_t)(i * *(int *)salt + round);
        if (vk_run(plan, in, sizeof in, out, sizeof out) != VK_OK)
            return "the plan did not run";
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                if (out[y][WIDTH - 1 - x] != (in[y][x] + in[(y + 1) % HEIGHT][x] + 1) / 2)
                    return "a pixel is wrong";
    }
    return NULL;
}

int main(void)
{
    pthread_t callers[CALLERS];
    int salts[CALLERS], failures = 0;
    build_plan();
    for (int i = 0; i < CALLERS; i++) {
        salts[i] = 2 * i + 3;
        if (pthread_create(&callers[i], NULL, convert_often, &salts[i]))
            abort();
    }
    for (int i = 0; i < CALLERS; i++) {
        void *problem;
        pthread_join(callers[i], &problem);
        if (problem)
            failures += printf("caller %d: %s\n", i, (char *)problem);
    }
    vk_plan_free(plan);
    printf("pool: %d frames checked\n", CALLERS * ROUNDS);
    return failures != 0;
}

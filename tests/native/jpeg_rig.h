/* Decodes a JPEG without Python, between unmapped pages, and in every way that must agree. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../../csrc/convert/dispatch.h"
#include "../../csrc/jpeg/decoder.h"

#ifndef MOST_PIXELS
#define MOST_PIXELS (1 << 22)
#endif
enum { MOST_BYTES = 3 * MOST_PIXELS };

/* What to make. The crop's edges are in sixteenths of the picture. */
typedef struct {
    int shrink, is_gray, flips;
    int left, top, right, bottom;
} request;

typedef struct {
    int level, threads, is_careful;
} way;

typedef struct {
    int status, channels, subsampling[2];
    int x, y, width, height;
    size_t size;
    uint8_t *pixels;
} picture;

static void require(int condition, const char *problem)
{
    if (!condition) {
        fprintf(stderr, "%s\n", problem);
        abort();
    }
}

/* Bytes in one of three areas, which end at an unmapped page or else begin at one. */
static uint8_t *guarded(int area, size_t size, int at_end)
{
    static uint8_t *areas[3];
    if (!areas[area]) {
        const size_t page = (size_t)sysconf(_SC_PAGESIZE);
        uint8_t *all =
            mmap(NULL, MOST_BYTES + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        require(all != MAP_FAILED && !mprotect(all + page, MOST_BYTES, PROT_READ | PROT_WRITE),
                "no memory");
        areas[area] = all + page;
    }
    require(size <= MOST_BYTES, "the file is too large");
    return areas[area] + (at_end ? MOST_BYTES - size : 0);
}

static request random_request(uint32_t bits)
{
    request r = {
        bits & 1 ? 1 : 1 << (bits >> 1) % 4, (bits >> 3) % 4 == 3, bits >> 5 & 1, 0, 0, 16, 16};
    if ((bits >> 6) % 4 == 3) {
        r.left = (bits >> 8) % 12, r.right = r.left + 1 + (bits >> 12) % (16 - r.left);
        r.top = (bits >> 16) % 12, r.bottom = r.top + 1 + (bits >> 20) % (16 - r.top);
    }
    return r;
}

static int add_stage(vk_plan *plan, vk_stage_spec *spec, int width, int height)
{
    static const uint8_t rgb_order = 0;
    spec->params = &rgb_order;
    spec->in_width = spec->width = width;
    spec->height = height;
    spec->slots = 1;
    int stage = vk_plan_add(plan, spec);
    require(stage >= 0, "the plan is refused");
    return stage;
}

static vk_plan *make_plan(const vk_layout *planes, const picture *p, const request *r, way w)
{
    static int32_t near[1 << 16], far[1 << 16], kept[1 << 16];
    const int across = p->subsampling[0], down = p->subsampling[1], height = planes->planes[0].rows;
    for (int y = 0; y < height; y++) {
        near[y] = y / down;
        far[y] = y % 2 ? vk_min(near[y] + 1, (height - 1) / down) : near[y] - (y > 0);
        kept[y] = p->y + (r->flips ? p->height - 1 - y : y);
    }
    const int64_t bytes = p->width * p->channels;
    const vk_layout target = {{{0, bytes, bytes, p->height}}, 1, p->size};
    vk_plan *plan = vk_plan_new(w.level, planes, &target, w.threads);
    /* Between a row and itself, this kernel is a copy. */
    const vk_input luma = {0, 0, p->x, NULL};
    vk_stage_spec sink = {.kernel = "jfif_h1v2", .inputs = 2, .in = {luma, luma}};
    for (int c = 1; c < p->channels; c++) {
        const vk_input rows[2] = {{c, 0, p->x / across, near}, {c, 0, p->x / across, far}};
        vk_stage_spec taller = {.kernel = "jfif_h1v2", .inputs = 2, .in = {rows[0], rows[1]}};
        sink.in[c] = rows[0], sink.in[c + 2] = rows[1];
        if (across < down)
            sink.in[c] = (vk_input){.stage = add_stage(plan, &taller, p->width, height)};
        sink.inputs = across + down == 4 ? 5 : 3;
        sink.kernel = across == 1 ? "jfif_h1v1_to_rgb3"
                      : down == 1 ? "jfif_h2v1_to_rgb3"
                                  : "jfif_h2v2_to_rgb3";
    }
    sink.sink_height = p->height;
    sink.sink_rows = kept;
    sink.bindings[0].step = 1;
    add_stage(plan, &sink, p->width, height);
    return plan;
}

/* The pixels are in `area`, until that is used again. */
static picture decode(const uint8_t *data, size_t size, const request *r, way w, int area)
{
    const int at_end = area == 2 || size % 4;
    uint8_t *coded = memcpy(guarded(0, size, at_end), data, size);
    vk_jpeg_shape shape;
    picture p = {.status = vk_jpeg_inspect(coded, size, &shape)};
    if (!p.status && (int64_t)shape.width * shape.height > MOST_PIXELS)
        p.status = VK_JPEG_RARE;
    if (p.status)
        return p;
    vk_layout planes;
    vk_jpeg_planes(&shape, r->shrink, &planes, p.subsampling);
    const int width = (int)planes.planes[0].row_bytes, height = planes.planes[0].rows;
    p.channels = r->is_gray ? 1 : shape.components;
    p.x = width * r->left / 16 & ~1, p.width = vk_ceil_div(width * r->right, 16) - p.x;
    p.y = height * r->top / 16, p.height = vk_ceil_div(height * r->bottom, 16) - p.y;
    p.size = (size_t)(p.width * p.height * p.channels);
    p.pixels = memset(guarded(area, p.size, at_end), area, p.size);
    vk_plan *plan = make_plan(&planes, &p, r, w);
    vk_jpeg *decoder = vk_jpeg_new(plan, &shape, r->shrink);
    require(decoder != NULL, "the decoder is refused");
    decoder->is_careful = w.is_careful;
    p.status = vk_jpeg_run(decoder, coded, size, p.pixels, p.size);
    require(p.status >= 0 && p.status != VK_UNSURE, "the decoder failed its own check");
    vk_jpeg_free(decoder);
    vk_plan_free(plan);
    return p;
}

static int best_level(void)
{
    return vk_level_supported(VK_AVX2)   ? VK_AVX2
           : vk_level_supported(VK_NEON) ? VK_NEON
                                         : VK_SCALAR;
}

/* Returns what the portable and careful way gives, having checked the others against it. */
static picture decode_every_way(const uint8_t *data, size_t size, const request *r, int threads)
{
    const picture defined = decode(data, size, r, (way){VK_SCALAR, 1, 1}, 1);
    const way others[] = {{best_level(), 1, 0}, {size % 2 ? best_level() : VK_SCALAR, threads, 0}};
    for (int i = 0; i < 1 + (threads > 1); i++) {
        const picture p = decode(data, size, r, others[i], 2);
        require(p.status == defined.status, "the verdicts differ");
        require(p.status || !memcmp(p.pixels, defined.pixels, p.size), "the pixels differ");
    }
    return defined;
}

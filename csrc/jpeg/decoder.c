/* Lays out the planes that a plan reads, and fills them a strip at a time. */
#include "decoder.h"

#include <stdlib.h>

/* As in libjpeg, 4:2:0 chroma is reduced less than luma, and then needs no interpolation. */
static vk_component describe(const vk_jpeg_shape *shape, int shrink, int c)
{
    const int across = shape->across[c > 0], down = shape->down[c > 0];
    const int is_quarter = across < shape->across[0] && down < shape->down[0];
    const int size = is_quarter && shrink > 1 ? 16 / shrink : 8 / shrink;
    return (vk_component){.size = size, .across = across, .down = down};
}

void vk_jpeg_planes(const vk_jpeg_shape *shape, int shrink, vk_layout *planes, int *subsampling)
{
    const vk_component luma = describe(shape, shrink, 0);
    *planes = (vk_layout){.count = shape->components};
    for (int c = 0; c < shape->components; c++) {
        const vk_component own = describe(shape, shrink, c);
        const int width = vk_ceil_div(shape->width * own.across * own.size, 8 * luma.across);
        const int height = vk_ceil_div(shape->height * own.down * own.size, 8 * luma.down);
        planes->planes[c] = (vk_plane){0, width, width, height};
        subsampling[0] = luma.across * luma.size / (own.across * own.size);
        subsampling[1] = luma.down * luma.size / (own.down * own.size);
    }
}

static int plan_fits(const vk_plan *plan, const vk_jpeg_shape *shape, int shrink)
{
    vk_layout made;
    int subsampling[2];
    vk_jpeg_planes(shape, shrink, &made, subsampling);
    for (int c = 0; c < made.count; c++)
        if (plan->source.planes[c].row_bytes > made.planes[c].row_bytes ||
            plan->source.planes[c].rows > made.planes[c].rows)
            return 0;
    return plan->source.count == made.count && plan->sink_count;
}

/* Cb and Cr are decoded together, or not at all. */
static void find_columns(vk_jpeg *decoder)
{
    decoder->left = INT32_MAX;
    for (int c = 0; c < decoder->shape.components; c++) {
        const vk_span read = decoder->schedule->columns[c];
        const int width = decoder->components[c].across * decoder->components[c].size;
        if (read.first > read.last)
            continue;
        decoder->components[c].is_read = decoder->components[c ? 3 - c : 0].is_read = 1;
        decoder->left = vk_min(decoder->left, read.first / width);
        if (read.last / width >= decoder->right)
            decoder->right = read.last / width + 1;
    }
    decoder->left = vk_min(decoder->left, decoder->right);
}

static uint64_t whole_lines(uint64_t bytes)
{
    return (bytes + VK_LINE - 1) / VK_LINE * VK_LINE;
}

static int reserve_rings(vk_jpeg *decoder)
{
    const int strips = vk_ceil_div(decoder->shape.height, 8 * decoder->shape.down[0]);
    const int ring = vk_min(decoder->schedule->ring, strips);
    uint64_t used = whole_lines(vk_plan_scratch(decoder->plan));
    for (int c = 0; c < decoder->shape.components; c++) {
        vk_component *own = &decoder->components[c];
        /* Octets may reach past the last column. An odd number of lines spreads over the cache. */
        const int width = (decoder->right + VK_OCTET - 1) * own->across * own->size;
        own->stride = (ptrdiff_t)(whole_lines((uint64_t)width) | VK_LINE);
        own->at = (size_t)used;
        used += (uint64_t)own->stride * (uint64_t)(own->is_read * ring * own->down * own->size);
    }
    decoder->scratch_size = (size_t)used;
    return used < SIZE_MAX / 2;
}

vk_jpeg *vk_jpeg_new(const vk_plan *plan, const vk_jpeg_shape *shape, int shrink)
{
    vk_jpeg *decoder = plan_fits(plan, shape, shrink) ? calloc(1, sizeof *decoder) : NULL;
    if (!decoder)
        return NULL;
    decoder->plan = plan;
    decoder->routines = vk_jpeg_routines_at(plan->level);
    decoder->shape = *shape;
    decoder->layout = vk_lay_out_unit(shape);
    int strip_rows[3];
    for (int c = 0; c < shape->components; c++) {
        decoder->components[c] = describe(shape, shrink, c);
        strip_rows[c] = decoder->components[c].down * decoder->components[c].size;
    }
    if ((decoder->schedule = vk_schedule_new(plan, strip_rows))) {
        find_columns(decoder);
        if (reserve_rings(decoder))
            return decoder;
    }
    vk_jpeg_free(decoder);
    return NULL;
}

void vk_jpeg_free(vk_jpeg *decoder)
{
    free(decoder->schedule);
    free(decoder);
}

size_t vk_jpeg_scratch(const vk_jpeg *decoder)
{
    return decoder->scratch_size + sizeof(vk_workspace);
}

/* Up to VK_GROUP units, and where they go. */
typedef struct {
    int16_t *units;
    int count, column;
    uint8_t *strips[3];
} group;

/* Transforms the components from `first` to `last`, which have the same sampling. */
static void transform_components(const vk_jpeg *decoder, const vk_jpeg_frame *frame, const group *g,
                                 vk_batch *batch, int first, int last)
{
    const vk_unit_layout *layout = &decoder->layout;
    const vk_component *own = &decoder->components[first];
    const int size = own->is_read ? own->size : 0;
    const int units_per_octet = VK_OCTET >> (own->across - 1);
    int half = 0;
    for (int y = 0; y < own->down; y++)
        for (int unit = 0; unit < g->count; unit += units_per_octet)
            for (int c = first; c <= last; c++) {
                const int slot = layout->first_slot[c] + y * own->across * layout->slot_step[c];
                const int x = (g->column + unit) * own->across;
                /* An octet that finds no partner is its own. */
                for (int i = half; i < 2; i++) {
                    batch->blocks[i] = g->units + (unit * layout->slots + slot) * VK_BLOCK;
                    batch->quantizers[i] = frame->quantizers[c];
                    batch->out[i] = g->strips[c] + (y * own->stride + x) * size;
                }
                if (!(half ^= 1))
                    decoder->routines.transform(batch, size);
            }
    if (half)
        decoder->routines.transform(batch, size);
}

int vk_decode_strip(const vk_jpeg *decoder, vk_reader *reader, uint8_t *scratch, int strip)
{
    const vk_unit_layout *layout = &decoder->layout;
    const int in_ring = strip & (decoder->schedule->ring - 1);
    vk_batch batches[3];
    group g;
    for (int c = 0; c < layout->components; c++) {
        const vk_component *own = &decoder->components[c];
        g.strips[c] = scratch + own->at;
        g.strips[c] += own->stride * (own->is_read * in_ring * own->down * own->size);
        batches[c].stride = own->stride;
        for (int i = 0; i < VK_OCTET; i++) {
            const int slot = own->across == 1
                                 ? i * layout->slots
                                 : i / 2 * layout->slots + i % 2 * layout->slot_step[c];
            batches[c].offsets[i] = slot * VK_BLOCK;
        }
    }
    for (g.column = decoder->left; g.column < decoder->right; g.column += g.count) {
        g.count = vk_min(decoder->right - g.column, VK_GROUP);
        g.count = g.count > VK_OCTET && g.count < VK_GROUP ? VK_OCTET : g.count;
        if (!(g.units = vk_take_units(reader, strip * reader->frame->columns + g.column, g.count)))
            return 0;
        transform_components(decoder, reader->frame, &g, &batches[0], 0, 0);
        if (layout->components == 3)
            transform_components(decoder, reader->frame, &g, &batches[1], 1, 2);
    }
    return 1;
}

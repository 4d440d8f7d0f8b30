#include "lookup.h"

/* Up to here, the first symbol of a pair cannot be the last of its block. */
enum { LAST_PAIR = 47 };
enum { WIDEST = VK_LUMA_BITS, UNKNOWN = 99 };

/* The symbol that some bits begin with. Its value is `offset` plus all of its bits. */
typedef struct {
    uint8_t bits;
    uint8_t telling; /* the bits that tell this much: the code, and the sign if there is one */
    uint8_t advance, finish;
    int32_t offset;
} start;

/* Where a component's tables are. */
typedef struct {
    uint16_t dc, pairs, tail;
} places;

vk_unit_layout vk_lay_out_unit(const vk_jpeg_shape *shape)
{
    const int luma = shape->across[0] * shape->down[0], chroma = shape->across[1] * shape->down[1];
    const int is_spaced[2] = {luma == chroma, luma == 4 * chroma};
    vk_unit_layout layout = {.components = shape->components};
    for (int c = 0; c < shape->components; c++) {
        layout.blocks[c] = c ? chroma : luma;
        layout.first_slot[c] = layout.slots + is_spaced[c > 0];
        layout.slot_step[c] = 1 + is_spaced[c > 0];
        layout.slots += layout.blocks[c] * layout.slot_step[c];
    }
    return layout;
}

static void fill(start *starts, int from, int count, start value)
{
    for (int i = from; i < from + count; i++)
        starts[i] = value;
}

/* What each pattern of `width` bits begins with. */
static void list_starts(start *starts, int width, const vk_huffman_spec *spec, int kind)
{
    const start unknown = {.telling = UNKNOWN};
    const uint8_t *symbol = spec->symbols;
    int at = 0;
    for (int length = 1; length <= width; length++)
        for (int i = 0; i < spec->counts[length - 1]; i++, symbol++) {
            const int span = 1 << (width - length), run = *symbol >> 4, size = *symbol & 15;
            const int ends = kind == VK_AC && vk_ends_block(run, size);
            start s = {
                .bits = length + size,
                .telling = length + (size > 0),
                .advance = ends ? 1 : run + 1,
                .finish = ends ? VK_BLOCK - 1 : 0,
                .offset = (kind == VK_DC ? VK_DC_MARK : 0) - (at >> (width - length) << size),
            };
            if (s.telling > width || s.bits > VK_STEP_BITS ||
                size > (kind == VK_DC ? VK_DC_SIZE : VK_AC_SIZE))
                s = unknown;
            fill(starts, at + span / 2, span - span / 2, s);
            s.offset -= (1 << size) - 1;
            fill(starts, at, span / 2, s);
            at += span;
        }
    fill(starts, at, (1 << width) - at, unknown);
}

/* The step for one symbol, or for two. `prefix` is the bits of the first. */
static vk_step step_for_one(start a, int gap)
{
    return (vk_step){0, a.bits, gap + 1, gap + a.advance, a.finish, (uint16_t)a.offset};
}

static vk_step step_for_two(start a, int prefix, start b, int gap)
{
    return (vk_step){
        .first = (int16_t)(a.offset + prefix),
        .bits = a.bits + b.bits,
        .advance = gap + a.advance,
        .whole_advance = gap + a.advance + b.advance,
        .finish = b.finish,
        .second = (uint16_t)(b.offset - (prefix << b.bits)),
    };
}

/* Makes a table of `width` bits from starts of `known` bits. `seconds` may be NULL. */
static void make_steps(vk_step *steps, int width, const start *firsts, const start *seconds,
                       int known, int gap)
{
    for (int i = 0, count; i < 1 << width; i += count) {
        const start a = firsts[i << (known - width)];
        const int rest = width - a.bits, is_known = a.telling <= width;
        const vk_step alone = is_known ? step_for_one(a, gap) : (vk_step){0};
        const int may_pair = is_known && seconds && !a.finish && rest > 0;
        count = may_pair ? 1 << rest : is_known ? 1 << (width - a.telling) : 1;
        for (int j = 0; j < count; j++)
            steps[i + j] = alone;
        for (int j = 0; may_pair && j < count; j++) {
            const start b = seconds[j << (known - rest)];
            if (b.telling > rest || a.bits + b.bits > VK_STEP_BITS)
                continue;
            vk_step *step = &steps[i + j];
            *step = step_for_two(a, i >> rest, b, gap);
            const int left = rest - b.bits;
            if (left < 1 || b.finish || a.advance + b.advance > VK_BLOCK - 1 - LAST_PAIR)
                continue;
            const start c = seconds[j << (known - left) & ((1 << known) - 1)];
            if (c.finish && c.bits <= left) {
                step->second += ((i + j) >> left) - ((i + j) >> (left - c.bits));
                step->bits += c.bits;
                step->finish = c.finish;
            }
        }
    }
}

static uint16_t reserve(int *used, int width)
{
    const int place = *used + ((64 - width - *used) & 63);
    *used = place + (1 << width);
    return (uint16_t)place;
}

static places make_tables(vk_lookup *lookup, int c, int *used)
{
    const int width = c ? VK_CHROMA_BITS : VK_LUMA_BITS;
    const int gap = (lookup->layout.slot_step[c] - 1) * VK_BLOCK;
    start dc[1 << WIDEST], ac[1 << WIDEST];
    list_starts(dc, width, &lookup->huffman[c][VK_DC].spec, VK_DC);
    list_starts(ac, width, &lookup->huffman[c][VK_AC].spec, VK_AC);
    places p;
    make_steps(lookup->steps + (p.dc = reserve(used, VK_DC_BITS)), VK_DC_BITS, dc, ac, width, gap);
    make_steps(lookup->steps + (p.pairs = reserve(used, width)), width, ac, ac, width, 0);
    p.tail = reserve(used, VK_TAIL_BITS);
    make_steps(lookup->steps + p.tail, VK_TAIL_BITS, ac, NULL, width, 0);
    return p;
}

/* An empty slot is reached only by mistake. It reads AC symbols on into the next block, which
 * then lacks its mark. */
static void assign_tables(vk_lookup *lookup, int c, places p)
{
    const vk_unit_layout *layout = &lookup->layout;
    const int length = layout->slot_step[c] * VK_BLOCK;
    for (int unit = 0; unit < VK_CYCLE; unit += layout->slots * VK_BLOCK)
        for (int block = 0; block < layout->blocks[c]; block++) {
            const int end = unit + (layout->first_slot[c] + 1) * VK_BLOCK + block * length;
            for (int k = 0; k < length; k++) {
                const int at = (end - length + k - 1) & (VK_CYCLE - 1);
                lookup->tables[at] = !k ? p.dc : k % VK_BLOCK <= LAST_PAIR ? p.pairs : p.tail;
                lookup->codes[at] = (uint8_t)(2 * c + (k ? VK_AC : VK_DC));
            }
        }
}

static int has_specs(const vk_huffman *tables, const vk_huffman_spec *specs)
{
    return !memcmp(&tables[VK_DC].spec, &specs[VK_DC], sizeof *specs) &&
           !memcmp(&tables[VK_AC].spec, &specs[VK_AC], sizeof *specs);
}

void vk_update_lookup(vk_lookup *lookup, const vk_jpeg_frame *frame)
{
    const vk_unit_layout layout = vk_lay_out_unit(&frame->shape);
    int is_same = !memcmp(&layout, &lookup->layout, sizeof layout);
    for (int c = 0; c < layout.components; c++)
        is_same = is_same && has_specs(lookup->huffman[c], frame->huffman[c]);
    if (is_same)
        return;
    lookup->layout = layout;
    places p = {0};
    for (int c = 0, used = 0; c < layout.components; c++) {
        for (int kind = VK_DC; kind <= VK_AC; kind++)
            vk_huffman_prepare(&lookup->huffman[c][kind], &frame->huffman[c][kind]);
        if (c < 2 || !has_specs(lookup->huffman[1], frame->huffman[2]))
            p = make_tables(lookup, c, &used);
        assign_tables(lookup, c, p);
    }
}

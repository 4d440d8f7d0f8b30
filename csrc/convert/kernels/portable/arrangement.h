/* Tiled and vendor formats: `gather` collects one plain row from a whole stored plane, and
 * `scatter` puts one back. Widths are in bytes. */

typedef struct {
    u8 *frame, *line;
    int width, is_writing;
} mover;

INLINE void move_run(mover m, size_t at, ptrdiff_t x, int count)
{
    if (m.is_writing)
        memcpy(m.frame + at, m.line + x, (size_t)count);
    else
        memcpy(m.line + x, m.frame + at, (size_t)count);
}

/* The row lies in runs of `run` bytes that start `jump` apart. */
INLINE void move_runs(mover m, size_t at, int run, size_t jump)
{
    for (; m.width >= 8 * run; m.width -= 8 * run, m.line += 8 * run, at += 8 * jump)
        for (int i = 0; i < 8; i++)
            move_run(m, at + (size_t)i * jump, i * run, run);
    int x = 0;
    for (; x + run <= m.width; x += run, at += jump)
        move_run(m, at, x, run);
    if (x < m.width)
        move_run(m, at, x, m.width - x);
}

INLINE void move_spaced(mover m, size_t at, int spacing, u8 flip)
{
    u8 *stored = m.frame + at;
    INDEPENDENT
    for (ptrdiff_t x = 0; x < m.width; x++)
        if (m.is_writing)
            stored[x * spacing] = m.line[x] ^ flip;
        else
            m.line[x] = stored[x * spacing] ^ flip;
}

/* High tiles are more streams than the CPU follows by itself, so each asks for its next row. */
INLINE void move_far_apart(mover m, size_t at, int run, size_t jump)
{
    int x = 0;
    for (; x + run <= m.width; x += run, at += jump) {
        for (int i = 0; i < run; i += 64)
            __builtin_prefetch((const void *)((uintptr_t)m.frame + at + (size_t)(run + i)), 0, 2);
        move_run(m, at, x, run);
    }
    if (x < m.width)
        move_run(m, at, x, m.width - x);
}

INLINE void move_tiles(mover m, const vk_arrangement *p, size_t y)
{
    size_t across = (size_t)p->tile_width, down = (size_t)p->tile_height;
    size_t at = y / down * down * (size_t)p->stride + y % down * across;
    /* A constant length makes each copy a few instructions. */
    switch (across) {
    case 4:
        move_runs(m, at, 4, 4 * down);
        break;
    case 5:
        move_runs(m, at, 5, 20);
        break;
    case 8:
        if (down == 8)
            move_runs(m, at, 8, 64);
        else
            move_runs(m, at, 8, 8 * down);
        break;
    case 16:
        move_runs(m, at, 16, 16 * down);
        break;
    case 64:
        move_far_apart(m, at, 64, 64 * down);
        break;
    case 128:
        move_far_apart(m, at, 128, 128 * down);
        break;
    default:
        move_runs(m, at, 32, 32 * down);
    }
}

/* Tiles of 64x32. Two rows of them are stored as a Z, then a mirrored Z; a last odd row is plain.
 */
INLINE void move_z_tiles(mover m, const vk_arrangement *p, size_t y)
{
    static const u8 places[2][4] = {{0, 1, 6, 7}, {2, 3, 4, 5}};
    size_t tile_row = y / 32, at = y / 64 * 64 * (size_t)p->stride + y % 32 * 64;
    int is_plain = (tile_row | 1) >= (size_t)p->tile_rows;
    for (int x = 0, tile = 0; x < m.width; x += 64, tile++) {
        size_t place = (size_t)(is_plain ? tile : tile / 4 * 8 + places[tile_row & 1][tile % 4]);
        if (x + 64 <= m.width)
            move_run(m, at + place * 2048, x, 64);
        else
            move_run(m, at + place * 2048, x, m.width - x);
    }
}

/* Three lines hold two rows of luma and their chroma. */
INLINE void move_lines(mover m, const vk_arrangement *p, size_t y)
{
    /* Where the even luma, the odd luma, U and V begin, in half lines. */
    static const u8 places[][4] = {{0, 2, 4, 4}, {0, 3, 2, 5}, {0, 2, 4, 5}, {0, 4, 2, 3}};
    size_t stride = (size_t)p->stride, at = (p->plane ? y : y / 2) * 3 * stride;
    int part = p->plane ? p->plane + 1 : (int)(y & 1);
    if (p->kind != VK_CIT)
        move_spaced(m, at + places[p->kind - VK_M420][part] * stride / 2, 1,
                    p->kind == VK_M420 ? 0 : 128);
    else if (part == 0)
        move_run(m, at, 0, m.width);
    else if (part == 1)
        move_spaced(m, at + stride + 1, 2, 0);
    else
        move_spaced(m, at + stride + (part == 2 ? 2 : 0), 4, 0);
}

/* Blocks of 16x8 pixels in 192 bytes: two 8x8 of luma, then 8x4 of U and of V. */
INLINE void move_sn9c20x(mover m, const vk_arrangement *p, size_t y)
{
    size_t down = p->plane ? 4 : 8, at = y / down * 12 * (size_t)p->stride + y % down * 8;
    if (p->plane) {
        move_runs(m, at + 96 + 32 * (size_t)p->plane, 8, 192);
        return;
    }
    for (int x = 0; x < m.width; x += 8) {
        size_t place = at + (size_t)(x / 16 * 192 + x % 16 * 8);
        if (x + 8 <= m.width)
            move_run(m, place, x, 8);
        else
            move_run(m, place, x, m.width - x);
    }
}

/* Blocks of 384 bytes hold the next 256 of luma, 64 of U and 64 of V, regardless of rows. */
INLINE void move_konica(mover m, const vk_arrangement *p, size_t y)
{
    size_t run = p->plane ? 64 : 256, start = p->plane ? 192 + 64 * (size_t)p->plane : 0;
    for (int x = 0, count; x < m.width; x += count) {
        size_t index = y * (size_t)m.width + (size_t)x, inside = index & (run - 1);
        count = min_int((int)(run - inside), m.width - x);
        move_run(m, (index >> (p->plane ? 6 : 8)) * 384 + start + inside, x, count);
    }
}

/* Each row holds its even pixels, then its odd ones. Widths are even. */
INLINE void move_stv0680(mover m, const vk_arrangement *p, size_t y)
{
    u8 *even = m.frame + y * (size_t)p->stride, *odd = even + m.width / 2;
    INDEPENDENT
    for (ptrdiff_t i = 0; i < m.width / 2; i++)
        if (m.is_writing) {
            even[i] = m.line[2 * i];
            odd[i] = m.line[2 * i + 1];
        } else {
            m.line[2 * i] = even[i];
            m.line[2 * i + 1] = odd[i];
        }
}

INLINE void move_row(mover m, const vk_arrangement *p, size_t y)
{
    switch (p->kind) {
    case VK_TILES:
        move_tiles(m, p, y);
        break;
    case VK_Z_TILES:
        move_z_tiles(m, p, y);
        break;
    case VK_SN9C20X:
        move_sn9c20x(m, p, y);
        break;
    case VK_KONICA:
        move_konica(m, p, y);
        break;
    case VK_STV0680:
        move_stv0680(m, p, y);
        break;
    default:
        move_lines(m, p, y);
    }
}

KERNEL(gather)
{
    (void)from;
    move_row((mover){(u8 *)row->in[0], row->out[0], row->width, 0}, row->params, (size_t)row->y);
}

KERNEL(scatter)
{
    (void)from;
    move_row((mover){row->out[0], (u8 *)row->in[0], row->width, 1}, row->params, (size_t)row->y);
}

/* Pixels of four 16-bit channels. The compiler vectorises these. */

KERNEL(split4_u16)
{
    const u16 *in = row->in[0];
    u16 *out[4] = {row->out[0], row->out[1], row->out[2], row->out[3]};
    INDEPENDENT
    for (ptrdiff_t x = from, end = row->width; x < end; x++)
        for (int c = 0; c < 4; c++)
            out[c][x] = in[4 * x + c];
}

KERNEL(join4_u16)
{
    const u16 *in[4] = {row->in[0], row->in[1], row->in[2], row->in[3]};
    u16 *out = row->out[0];
    INDEPENDENT
    for (ptrdiff_t x = from, end = row->width; x < end; x++)
        for (int c = 0; c < 4; c++)
            out[4 * x + c] = in[c][x];
}

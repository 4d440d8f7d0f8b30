/* The vector form of portable/tensor.h. A block is VEC pixels. */

INLINE void fill_floats(f32 *out, int count, float value)
{
    FOR_BLOCKS (x, count, 16) {
        v_prefetch_output(out + x, 64);
        for (int i = 0; i < 16; i += VEC / 4)
            v_storef((void *)(out + x + i), v_setf(value));
    }
    for (int x = blocks_done(count, 16); x < count; x++)
        out[x] = value;
}

VECTOR_KERNEL(normalize3)
{
    const vk_normalize p = *(const vk_normalize *)row->params;
    if (row->in_width < VEC)
        return 0;
    for (int c = 0; c < 3; c++) {
        const u8 *in = row->in[c];
        f32 *out = row->out[c];
        const int left = in ? p.left : 0, inside = in ? row->in_width : 0;
        const vk_affine affine = {p.scale[c], p.bias[c], 0};
        const float pad = normalized(p.pad[c], &p, c);
        fill_floats(out, left, pad);
        FOR_BLOCKS (x, inside, VEC) {
            v_prefetch_output(out + left + x, 4 * VEC);
            for (ptrdiff_t i = 0; i < VEC; i += VEC / 4)
                v_storef((void *)(out + left + x + i),
                         affine_of(v_load_bytes32(in + x + i), affine));
        }
        fill_floats(out + left + inside, row->width - left - inside, pad);
    }
    return row->width;
}

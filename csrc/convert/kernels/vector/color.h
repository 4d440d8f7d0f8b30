/* Vector forms of the affine kernels in portable/color.h. A block is VEC pixels, held as four
 * vectors of floats in the order that zipping leaves and packing undoes. */

INLINE int affine_vector(const vk_row *row, int in_size, int out_size)
{
    const vk_affine p = *(const vk_affine *)row->params;
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    FOR_BLOCKS (x, row->width, VEC) {
        vec words[2];
        v_prefetch(in + in_size * x, in_size * VEC);
        v_prefetch(out + out_size * x, out_size * VEC);
        if (in_size == 2) {
            v_load2(in + 2 * x, words);
        } else {
            vec bytes = v_load(in + x);
            words[0] = v_lo8(bytes, v_zero()), words[1] = v_hi8(bytes, v_zero());
        }
        for (int i = 0; i < 2; i++) {
            vec halves[2] = {v_lo16(words[i], v_zero()), v_hi16(words[i], v_zero())};
            for (int j = 0; j < 2; j++) {
                vecf value = v_mulf(v_to_float(halves[j]), v_setf(p.scale));
                halves[j] = v_truncate(v_minf(v_addf(value, v_setf(p.bias)), v_setf(p.top)));
            }
            words[i] = v_packus32(halves[0], halves[1]);
        }
        if (out_size == 2)
            v_store2(out + 2 * x, words[0], words[1]);
        else
            v_store(out + x, v_packus16(words[0], words[1]));
    }
    return blocks_done(row->width, VEC);
}

#define VECTOR_AFFINE(in_type, out_type)                                                           \
    VECTOR_KERNEL(affine_##in_type##_##out_type)                                                   \
    {                                                                                              \
        return affine_vector(row, sizeof(in_type), sizeof(out_type));                              \
    }

VECTOR_AFFINE(u8, u8)
VECTOR_AFFINE(u8, u16)
VECTOR_AFFINE(u16, u8)
VECTOR_AFFINE(u16, u16)

INLINE vecf affine_of(vec values, vk_affine p)
{
    return v_addf(v_mulf(v_to_float(values), v_setf(p.scale)), v_setf(p.bias));
}

VECTOR_KERNEL(affine_u8_f32)
{
    const vk_affine p = *(const vk_affine *)row->params;
    const u8 *in = row->in[0];
    f32 *out = row->out[0];
    FOR_BLOCKS (x, row->width, VEC / 4) {
        v_prefetch(out + x, VEC);
        v_storef((void *)(out + x), affine_of(v_load_bytes32(in + x), p));
    }
    return blocks_done(row->width, VEC / 4);
}

/* Vector forms of portable/color.h. A block is VEC pixels, held in the order that zipping leaves
 * and packing undoes. */

INLINE int affine_vector(const vk_row *row, int in_size, int out_size)
{
    const vk_affine p = *(const vk_affine *)row->params;
    const u8 *in = row->in[0];
    u8 *out = row->out[0];
    FOR_BLOCKS (x, row->width, VEC) {
        vec words[2];
        v_prefetch(in + in_size * x, in_size * VEC);
        v_prefetch_output(out + out_size * x, out_size * VEC);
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
        v_prefetch_output(out + x, VEC);
        v_storef((void *)(out + x), affine_of(v_load_bytes32(in + x), p));
    }
    return blocks_done(row->width, VEC / 4);
}

INLINE vec distance_from(vec words, int place)
{
    return v_max16(v_sub16(words, v_set16(place)), v_sub16(v_set16(place), words));
}

INLINE void rgb_of_hsv(const vec hsv[3], int to_sixths, vec rgb[3])
{
    vec turned = v_mulhi16(v_shl16(hsv[0], 8), v_set16(to_sixths));
    vec hue = v_minu16(turned, v_sub16(turned, v_set16(6 * SIXTH)));
    vec top = v_add16(v_shl16(hsv[2], 6), v_set16(32));
    vec chroma = v_mulhi16(v_mullo16(hsv[2], hsv[1]), v_set16(32897));
    vec fade[3] = {v_sub16(v_set16(2 * SIXTH), distance_from(hue, 3 * SIXTH)),
                   v_sub16(distance_from(hue, 2 * SIXTH), v_set16(SIXTH)),
                   v_sub16(distance_from(hue, 4 * SIXTH), v_set16(SIXTH))};
    for (int c = 0; c < 3; c++) {
        vec share = v_minu16(v_max16(fade[c], v_zero()), v_set16(SIXTH));
        rgb[c] = v_shr16(v_sub16(top, v_mulhi16(chroma, v_shl16(share, 3))), 6);
    }
}

VECTOR_KERNEL(hsv_to_rgb)
{
    const int to_sixths = hue_scale(row);
    const u8 *in[3] = {row->in[0], row->in[1], row->in[2]};
    u8 *out[3] = {row->out[0], row->out[1], row->out[2]};
    FOR_BLOCKS (x, row->width, VEC) {
        vec hsv[2][3], rgb[2][3];
        for (int c = 0; c < 3; c++) {
            vec bytes = v_load(in[c] + x);
            hsv[0][c] = v_lo8(bytes, v_zero()), hsv[1][c] = v_hi8(bytes, v_zero());
        }
        for (int i = 0; i < 2; i++)
            rgb_of_hsv(hsv[i], to_sixths, rgb[i]);
        for (int c = 0; c < 3; c++)
            v_store(out[c] + x, v_packus16(rgb[0][c], rgb[1][c]));
    }
    return blocks_done(row->width, VEC);
}

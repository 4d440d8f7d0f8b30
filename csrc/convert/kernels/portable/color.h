/* Colour arithmetic in floating point, for any depth and range. */

#define AFFINE(in_type, out_type, finish)                                                          \
    KERNEL(affine_##in_type##_##out_type)                                                          \
    {                                                                                              \
        const vk_affine p = *(const vk_affine *)row->params;                                       \
        const in_type *in = row->in[0];                                                            \
        out_type *out = row->out[0];                                                               \
        INDEPENDENT                                                                                \
        for (int x = from, end = row->width; x < end; x++) {                                       \
            float value = (float)in[x] * p.scale + p.bias;                                         \
            out[x] = (out_type)(finish);                                                           \
        }                                                                                          \
    }

AFFINE(u8, u8, clamp_float(value, p.top))
AFFINE(u8, u16, clamp_float(value, p.top))
AFFINE(u16, u8, clamp_float(value, p.top))
AFFINE(u16, u16, clamp_float(value, p.top))
AFFINE(u8, f32, value)
AFFINE(u16, f32, value)

/* params: the whole number to multiply by. */
KERNEL(widen)
{
    const uint16_t factor = *(const u16 *)row->params;
    const u8 *in = row->in[0];
    u16 *out = row->out[0];
    INDEPENDENT
    for (int x = from, end = row->width; x < end; x++)
        out[x] = (uint16_t)(in[x] * factor);
}

#define MATRIX(in_type, out_type, count)                                                           \
    KERNEL(matrix##count##_##in_type##_##out_type)                                                 \
    {                                                                                              \
        const vk_matrix p = *(const vk_matrix *)row->params;                                       \
        const in_type *a = row->in[0], *b = row->in[1], *c = row->in[2];                           \
        out_type *out[count];                                                                      \
        memcpy(out, row->out, sizeof out);                                                         \
        INDEPENDENT                                                                                \
        for (int x = from, end = row->width; x < end; x++) {                                       \
            float in[3] = {a[x], b[x], c[x]};                                                      \
            for (int i = 0; i < count; i++) {                                                      \
                float sum = in[0] * p.weights[i][0] + in[1] * p.weights[i][1];                     \
                sum += in[2] * p.weights[i][2] + p.bias[i];                                        \
                out[i][x] = (out_type)clamp_float(sum, p.top[i]);                                  \
            }                                                                                      \
        }                                                                                          \
    }

MATRIX(u8, u8, 3)
MATRIX(u8, u16, 3)
MATRIX(u16, u8, 3)
MATRIX(u16, u16, 3)
MATRIX(u8, u8, 1)
MATRIX(u8, u16, 1)
MATRIX(u16, u8, 1)
MATRIX(u16, u16, 1)

/* params: the hue that is a full turn, as a float. */
KERNEL(hsv_to_rgb)
{
    const float sixths = 6.0f / *(const f32 *)row->params;
    const u8 *hue = row->in[0], *saturation = row->in[1], *value = row->in[2];
    u8 *out[3] = {row->out[0], row->out[1], row->out[2]};
    INDEPENDENT
    for (int x = from, end = row->width; x < end; x++) {
        float h = (float)hue[x] * sixths, v = value[x];
        float chroma = v * (float)saturation[x] * (1.0f / 255);
        h = h < 6.0f ? h : h - 6.0f;
        /* How far each primary has faded, by the hue's distance from it. */
        float fade[3] = {2.0f - __builtin_fabsf(h - 3.0f), __builtin_fabsf(h - 2.0f) - 1.0f,
                         __builtin_fabsf(h - 4.0f) - 1.0f};
        for (int i = 0; i < 3; i++) {
            float share = fade[i] > 0.0f ? fade[i] : 0.0f;
            out[i][x] = (u8)(int)(v + 0.5f - chroma * (share < 1.0f ? share : 1.0f));
        }
    }
}

KERNEL(rgb_to_hsv)
{
    const float turn = *(const f32 *)row->params;
    const u8 *red = row->in[0], *green = row->in[1], *blue = row->in[2];
    u8 *hue = row->out[0], *saturation = row->out[1], *value = row->out[2];
    INDEPENDENT
    for (int x = from, end = row->width; x < end; x++) {
        int r = red[x], g = green[x], b = blue[x];
        int v = -min_int(-r, min_int(-g, -b)), chroma = v - min_int(r, min_int(g, b));
        int sixths = v == r ? g - b : v == g ? b - r + 2 * chroma : r - g + 4 * chroma;
        sixths += sixths < 0 ? 6 * chroma : 0;
        int h = (int)((float)sixths * turn / (float)(6 * chroma + !chroma) + 0.5f);
        hue[x] = (u8)(h < (int)turn ? h : 0);
        saturation[x] = (u8)(int)((float)(255 * chroma) / (float)(v + !v) + 0.5f);
        value[x] = (u8)v;
    }
}

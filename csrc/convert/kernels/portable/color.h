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

enum { SIXTH = 4096 }; /* of a turn of the hue */

INLINE uint16_t hue_scale(const vk_row *row)
{
    return (uint16_t)(6.0f * SIXTH * 256 / *(const f32 *)row->params + 0.5f);
}

INLINE int16_t distance16(int16_t a, int16_t b)
{
    int16_t up = (int16_t)(a - b), down = (int16_t)(b - a);
    return up > down ? up : down;
}

/* params: the hue that is a full turn, as a float. Every value fits 16 bits, so that the compiler
 * can keep many in a register: levels have 6 fractional bits. */
KERNEL(hsv_to_rgb)
{
    const uint16_t to_sixths = hue_scale(row);
    const u8 *hue = row->in[0], *saturation = row->in[1], *value = row->in[2];
    u8 *out[3] = {row->out[0], row->out[1], row->out[2]};
    INDEPENDENT
    for (ptrdiff_t x = from, end = row->width; x < end; x++) {
        uint16_t turned = (uint16_t)mulhi((uint16_t)(hue[x] << 8), to_sixths);
        uint16_t wrapped = (uint16_t)(turned - 6 * SIXTH), top = (uint16_t)(value[x] * 64 + 32);
        int16_t h = (int16_t)(turned < wrapped ? turned : wrapped);
        uint16_t chroma = (uint16_t)mulhi((uint16_t)(value[x] * saturation[x]), 32897);
        /* How far each primary has faded, by the hue's distance from it. */
        int16_t fade[3] = {(int16_t)(2 * SIXTH - distance16(h, 3 * SIXTH)),
                           (int16_t)(distance16(h, 2 * SIXTH) - SIXTH),
                           (int16_t)(distance16(h, 4 * SIXTH) - SIXTH)};
        for (int i = 0; i < 3; i++) {
            int16_t share = fade[i] > 0 ? fade[i] : 0;
            share = share < SIXTH ? share : SIXTH;
            out[i][x] = (u8)((uint16_t)(top - mulhi(chroma, (uint16_t)(share * 8))) >> 6);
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

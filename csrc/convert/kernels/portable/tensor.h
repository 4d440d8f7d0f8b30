/* The last step to a model's input. */

INLINE float normalized(int sample, const vk_normalize *p, int channel)
{
    return (float)sample * p->scale[channel] + p->bias[channel];
}

/* Three rows of bytes to rows of floats, with a border. A row without input is all border. */
KERNEL(normalize3)
{
    const vk_normalize p = *(const vk_normalize *)row->params;
    for (int c = 0; c < 3; c++) {
        const u8 *in = row->in[c];
        f32 *out = row->out[c];
        const int left = in ? p.left : 0, right = in ? p.left + row->in_width : 0;
        const float pad = normalized(p.pad[c], &p, c);
        for (int x = from; x < left; x++)
            out[x] = pad;
        INDEPENDENT
        for (int x = left; x < right; x++)
            out[x] = normalized(in[x - left], &p, c);
        for (int x = right, end = row->width; x < end; x++)
            out[x] = pad;
    }
}

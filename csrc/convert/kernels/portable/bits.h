/* Kernels for samples that do not fill their bytes. */

INLINE uint16_t swap_bytes(uint16_t word)
{
    return (uint16_t)(word << 8 | word >> 8);
}

KERNEL(read_words)
{
    const vk_words p = *(const vk_words *)row->params;
    const u16 *in = row->in[0];
    u16 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x++)
        out[x] = (uint16_t)min_int((p.swap ? swap_bytes(in[x]) : in[x]) >> p.shift, p.top);
}

KERNEL(write_words)
{
    const vk_words p = *(const vk_words *)row->params;
    const u16 *in = row->in[0];
    u16 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x++) {
        uint16_t word = (uint16_t)(in[x] << p.shift);
        out[x] = p.swap ? swap_bytes(word) : word;
    }
}

INLINE u8 field_of(unsigned word, vk_field p)
{
    return (u8)((mulhi(word << p.shift & p.mask, p.scale) + 64) >> 7);
}

KERNEL(read_field)
{
    const vk_field p = *(const vk_field *)row->params;
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x++)
        out[x] = field_of(in[x], p);
}

/* params: three fields, which become the three bytes of a pixel. */
KERNEL(read_fields3)
{
    vk_field p[3];
    memcpy(p, row->params, sizeof p);
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x++)
        for (int i = 0; i < 3; i++)
            out[3 * x + i] = field_of(in[x], p[i]);
}

#define JOIN_FIELDS(type)                                                                          \
    KERNEL(join_fields_##type)                                                                     \
    {                                                                                              \
        const vk_join_fields p = *(const vk_join_fields *)row->params;                             \
        const u16 *a = row->in[0], *b = row->in[1], *c = row->in[2], *d = row->in[3];              \
        type *out = row->out[0];                                                                   \
        INDEPENDENT                                                                                \
        for (int x = from, end = row->width; x < end; x++)                                         \
            out[x] =                                                                               \
                (type)(p.fill | (uint32_t)a[x] << p.shifts[0] | (uint32_t)b[x] << p.shifts[1] |    \
                       (uint32_t)c[x] << p.shifts[2] | (uint32_t)d[x] << p.shifts[3]);             \
    }

JOIN_FIELDS(u16)
JOIN_FIELDS(u32)

/* IPU3 keeps 25 samples of 10 bits in 32 bytes, least significant bit first. */
KERNEL(unpack_ipu3)
{
    const u8 *in = row->in[0];
    u16 *out = row->out[0];
    for (int x = from, end = row->width; x < end; x += 25, in += 32) {
        for (int i = 0; i < 6; i++) {
            uint64_t bits = 0;
            memcpy(&bits, in + (i < 5 ? 5 * i : 24), 8);
            bits >>= i < 5 ? 0 : 8;
            bits = (bits & 0xfffff) | (bits & 0xfffff00000) << 12;
            bits = (bits & 0x3ff000003ff) | (bits & 0xffc00000ffc00) << 6;
            memcpy(out + x + 4 * i, &bits, 8);
        }
        out[x + 24] = *(const u16 *)(in + 30) & 1023;
    }
}

KERNEL(pack_ipu3)
{
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    memset(out, 0, (size_t)(row->width + 24) / 25 * 32);
    for (int x = from; x < row->width; x++) {
        int bit = x / 25 * 256 + x % 25 * 10;
        *(u16 *)(out + bit / 8) |= (uint16_t)(in[x] << bit % 8);
    }
}

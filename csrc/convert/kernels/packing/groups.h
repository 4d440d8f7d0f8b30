/* Every packing that repeats within 16 bytes: MIPI's, GigE Vision's, streams of bits in either
 * order, and samples in words of 32 or 64 bits. vk_packing says where the bits lie. */

enum { NO_BYTE = 128, RUNS_IN_A_BYTE = 4 };

INLINE unsigned picked_run(const u8 *bytes, const vk_bit_run *run, int i)
{
    const unsigned word = bytes[run->picks[2 * i]] | bytes[run->picks[2 * i + 1]] << 8;
    return word * run->raise[i] & run->mask;
}

/* in_width is in bytes. */
KERNEL(unpack_groups)
{
    const vk_packing p = *(const vk_packing *)row->params;
    u16 *out = row->out[0];
    u8 bytes[NO_BYTE + 1] = {0};
    for (int x = from, at = from / p.count * p.step; x < row->width; x += p.count, at += p.step) {
        const int left = row->in_width - at;
        if (left >= 16) {
            memcpy(bytes, (const u8 *)row->in[0] + at, 16);
        } else {
            memset(bytes, 0, 16);
            memcpy(bytes, (const u8 *)row->in[0] + at, (size_t)left);
        }
        for (int i = 0, count = min_int(p.count, row->width - x); i < count; i++) {
            const unsigned rest = p.runs[1].mask ? picked_run(bytes, &p.runs[1], i) >> 8 : 0;
            out[x + i] = (uint16_t)((picked_run(bytes, &p.runs[0], i) | rest) >> p.shift);
        }
    }
}

/* width is in bytes. */
KERNEL(pack_groups)
{
    const vk_packing p = *(const vk_packing *)row->params;
    const u16 *in = row->in[0];
    u8 bytes[NO_BYTE + 1] = {0}; /* the last takes what belongs nowhere */
    for (int at = from, x = from / p.step * p.count; at < row->width; at += p.step, x += p.count) {
        memset(bytes, 0, 16);
        for (int i = 0, count = min_int(p.count, row->in_width - x); i < count; i++)
            for (int r = 0; r < 2; r++) {
                const vk_bit_run *run = &p.runs[r];
                const unsigned top = (unsigned)in[x + i] << (p.shift + 8 * r) & run->mask;
                const unsigned word = top >> __builtin_ctz(run->raise[i]);
                bytes[run->picks[2 * i]] |= (u8)word;
                bytes[run->picks[2 * i + 1]] |= (u8)(word >> 8);
            }
        memcpy((u8 *)row->out[0] + at, bytes, (size_t)min_int(p.step, row->width - at));
    }
}

#ifdef VEC
/* Each lane takes one group. It is read and written as 16 bytes, so lanes overlap in memory, and
 * the last groups of a row go through a copy that has room to spare. */
enum { LANES = VEC / 16 };

/* How many groups, in whole vectors, are at least 16 bytes from the end of both rows. */
INLINE int direct_groups(int bytes, int samples, const vk_packing *p)
{
    if (bytes < 16 || samples < 8)
        return 0;
    return (min_int((bytes - 16) / p->step, (samples - 8) / p->count) + 1) / LANES * LANES;
}

typedef struct {
    vec picks, raise, mask;
} run_reader;

INLINE vec read_run(vec bytes, run_reader run)
{
    return v_and(v_mullo16(v_shuffle8(bytes, run.picks), run.raise), run.mask);
}

INLINE void unpack_vectors(const u8 *in, u16 *out, int groups, const vk_packing *p, int runs,
                           int is_full)
{
    const int step = p->step, count = p->count, shift = p->shift;
    run_reader readers[2];
    for (int r = 0; r < 2; r++)
        readers[r] = (run_reader){v_table(p->runs[r].picks), v_table(p->runs[r].raise),
                                  v_set16(p->runs[r].mask)};
    _Pragma("GCC unroll 2") for (int i = 0; i < groups; i += LANES)
    {
        v_prefetch(in, VEC);
        const vec bytes = v_load_spaced(in, step);
        vec words = read_run(bytes, readers[0]);
        if (runs == 2)
            words = v_or(words, (vec)((vecw)read_run(bytes, readers[1]) >> 8));
        words = v_shr16_by(words, shift);
        if (is_full)
            v_store(out, words);
        else
            v_store_spaced(out, 2 * count, words);
        in += LANES * step, out += LANES * count;
    }
}

VECTOR_KERNEL(unpack_groups)
{
    const vk_packing *p = row->params;
    const u8 *in = row->in[0];
    u16 *out = row->out[0];
    const int direct = direct_groups(row->in_width, row->width, p);
    if (p->runs[1].mask && p->count == 8)
        unpack_vectors(in, out, direct, p, 2, 1);
    else if (p->runs[1].mask)
        unpack_vectors(in, out, direct, p, 2, 0);
    else if (p->count == 8)
        unpack_vectors(in, out, direct, p, 1, 1);
    else
        unpack_vectors(in, out, direct, p, 1, 0);
    for (int i = direct; i * p->count < row->width; i += LANES) {
        u8 bytes[VEC] = {0};
        uint16_t words[VEC / 2];
        memcpy(bytes, in + i * p->step, (size_t)min_int(VEC, row->in_width - i * p->step));
        unpack_vectors(bytes, words, LANES, p, 2, 0);
        const int count = min_int(LANES * p->count, row->width - i * p->count);
        memcpy(out + i * p->count, words, 2 * (size_t)count);
    }
    return row->width;
}

/* A run is moved to the bottom of its word, and multiplied up to where it is stored. Several
 * shuffles then put the words' bytes in place, since several may share one byte. */
typedef struct {
    int shift;
    uint16_t factors[8];
    uint8_t places[RUNS_IN_A_BYTE][16];
} run_writer;

INLINE run_writer writer_of(const vk_bit_run *run, int count)
{
    run_writer writer = {.shift = run->mask ? __builtin_ctz(run->mask) : 0};
    uint8_t taken[16] = {0};
    memset(writer.places, NO_BYTE, sizeof writer.places);
    for (int i = 0; run->mask && i < 2 * count; i++) {
        const int byte = run->picks[i];
        writer.factors[i / 2] = (uint16_t)((1 << writer.shift) / run->raise[i / 2]);
        if (byte != NO_BYTE)
            writer.places[taken[byte]++][byte] = (uint8_t)i;
    }
    return writer;
}

VECTOR_KERNEL(pack_groups)
{
    const vk_packing p = *(const vk_packing *)row->params;
    const run_writer writers[2] = {writer_of(&p.runs[0], p.count), writer_of(&p.runs[1], p.count)};
    const u16 *in = row->in[0];
    u8 *out = row->out[0];
    const int direct = direct_groups(row->width, row->in_width, &p);
    for (ptrdiff_t i = 0; i < direct; i += LANES) {
        const vec samples = v_load_spaced(in + i * p.count, 2 * p.count);
        vec bytes = v_zero();
        for (int r = 0; r < 2; r++) {
            vec words = v_and(v_shl16_by(samples, p.shift + 8 * r), v_set16(p.runs[r].mask));
            words = v_mullo16(v_shr16_by(words, writers[r].shift), v_table(writers[r].factors));
            for (int k = 0; k < RUNS_IN_A_BYTE; k++)
                bytes = v_or(bytes, v_shuffle8(words, v_table(writers[r].places[k])));
        }
        v_store_spaced(out + i * p.step, p.step, bytes);
    }
    return direct * p.step;
}
#endif

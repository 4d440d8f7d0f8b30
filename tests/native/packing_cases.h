/* Parameters for the kernels of csrc/convert/kernels/packing/packing.h. */

/* Runs of `bits` bits, `spacing` bits apart from bit `first` on. */
static vk_bit_run spaced_runs(int count, int first, int spacing, int bits)
{
    vk_bit_run run = {.mask = (uint16_t)(0xffff0000u >> bits)};
    memset(run.picks, 128, sizeof run.picks);
    for (int i = 0; i < 8; i++) {
        const int at = first + i * spacing, end = at % 8 + bits;
        run.raise[i] = (uint16_t)(bits ? 1 << (16 - end) : 1);
        if (bits && i < count) {
            run.picks[2 * i] = (uint8_t)(at / 8);
            run.picks[2 * i + 1] = (uint8_t)(end > 8 ? at / 8 + 1 : 128);
        }
    }
    return run;
}

static void groups_case(test_case *c)
{
    vk_packing *p = c->params;
    const int bits = 4 + 2 * between(0, 5), low = bits > 12 || (bits > 8 && between(0, 1));
    const int rest = low ? bits - 8 : 0;
    p->count = between(0, 1) ? 8 : between(3, 7);
    p->step = (p->count * bits + 7) / 8 + between(0, 2);
    p->shift = between(0, 1) * (16 - bits);
    p->runs[0] = spaced_runs(p->count, rest, bits, bits - rest);
    p->runs[1] = spaced_runs(p->count, 0, bits, rest);
    const int bytes = c->row.width / p->count * p->step + (c->row.width % p->count * bits + 7) / 8;
    *(is(c, "pack") ? &c->row.width : &c->row.in_width) = bytes;
}

static int packing_case(test_case *c)
{
    if (ends(c, "pack_groups")) {
        groups_case(c);
    } else if (is(c, "unpack_4l4")) {
        *(int *)c->params = (c->row.width + 3) / 4 * 5;
        c->whole_in = 4 * *(int *)c->params;
    } else if (ends(c, "pack_mediatek")) {
        const int stride = (c->row.width + 15) / 16 * 20, height = 16 << between(0, 1);
        *(vk_mediatek *)c->params = (vk_mediatek){stride, height, between(0, 1)};
        *(is(c, "pack") ? &c->whole_out : &c->whole_in) = height * stride;
    } else {
        return is(c, "pisp_") || is(c, "unpack_thirds") || is(c, "split4_u16") ||
               is(c, "join4_u16");
    }
    return 1;
}

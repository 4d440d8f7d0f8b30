/* Parameters for the kernels of csrc/convert/kernels/bayer/bayer.h. */

static int bayer_case(test_case *c)
{
    if (!is(c, "bayer_"))
        return 0;
    const int is_wide = strstr(c->name, "_wide") != NULL;
    const int split_width = 2 * ((c->row.width + 1) / 2 + VK_BAYER_MARGIN);
    if (is(c, "bayer_split")) {
        vk_bayer_split *p = c->params;
        *p = (vk_bayer_split){.reach = 1, .top = 1023, .levels.low = 0.5f};
        for (int i = 0; i < 4; i++) {
            p->levels.scale[i] = real(0, 2), p->levels.bias[i] = real(-99, 0);
            p->levels.high[i] = real(99, 4096);
        }
        c->row.width = split_width;
    } else {
        *(vk_bayer *)c->params = (vk_bayer){between(0, 1), between(0, 1), 16384};
        c->row.in_width = split_width;
        c->float_rows = is_wide;
        c->mask = 1023;
    }
    return 1;
}

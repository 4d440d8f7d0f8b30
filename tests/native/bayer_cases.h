/* Parameters for the kernels of csrc/convert/kernels/bayer/bayer.h. */

static void split_case(test_case *c)
{
    vk_bayer_split *p = c->params;
    int bits = between(10, 16);
    *p = (vk_bayer_split){.reach = between(1, 3), .top = (1 << bits) - 1, .levels.low = 0.5f};
    p->whole = ends(c, "_words") ? 1 << (16 - bits) : bits - 10;
    p->fraction = ends(c, "_words") ? between(0, 2018) * (bits < 16) : between(65000, 65535);
    for (int i = 0; i < 4; i++) {
        p->levels.scale[i] = real(0, 2), p->levels.bias[i] = real(-99, 0);
        p->levels.high[i] = real(99, 65535);
    }
}

static void interpolation_case(test_case *c)
{
    vk_bayer *p = c->params;
    p->site = between(0, 1), p->swap = between(0, 1), p->mixes = between(0, 1);
    float largest = between(0, 3) ? 2 : 1024;
    for (int i = 0; i < 12; i++)
        p->matrix[i / 4][i % 4] = real(-largest / 2, largest);
    for (int i = 0; ends(c, "_octaves") && !p->mixes && i < 12; i++)
        p->matrix[i / 4][i % 4] = i / 4 == i % 4;
    c->float_rows = strstr(c->name, "_floats") != NULL;
    if (strstr(c->name, "_fixed"))
        c->wide_top = ends(c, "6") || ends(c, "_octaves") ? 0xffffff : 0xffff;
    c->mask = strstr(c->name, "_bytes") ? 255 : strstr(c->name, "_quarters") ? 1023 : 0;
}

static void shading_case(test_case *c, int pairs)
{
    static float gains[3 * 4 * 160], places[4];
    for (size_t i = 0; i < sizeof gains / sizeof *gains; i++)
        gains[i] = real(1, 4);
    places[c->row.y] = real(0, 1.99f);
    *(vk_bayer_shading *)c->params = (vk_bayer_shading){gains, places, 3, pairs + 6, 0.5f, 255.5f};
    c->float_rows = ends(c, "_floats");
    c->wide_top = c->float_rows ? 0 : 0xffff;
}

static int bayer_case(test_case *c)
{
    /* Each half is whole cache lines, like those of a plan, and has margins for either size. */
    const int pairs = (c->row.width + 1) / 2;
    const int split_width = 2 * ((pairs + 31) / 32 * 32 + VK_BAYER_MARGIN);
    if (is(c, "bayer_split")) {
        split_case(c);
        c->row.width = split_width;
    } else if (is(c, "bayer_differences") || is(c, "bayer_green")) {
        *(vk_bayer_green *)c->params = (vk_bayer_green){between(0, 1), pairs, 0.25f};
        c->row.in_width = c->row.width = split_width;
        c->float_rows = 1;
    } else if (is(c, "bayer_fast") || is(c, "bayer_good") || is(c, "bayer_best")) {
        interpolation_case(c);
        c->row.in_width = split_width;
    } else if (is(c, "bayer_repair")) {
        static int32_t starts[5] = {0, 1, 1, 3, 4}, columns[4];
        for (int i = 0; i < 4; i++)
            columns[i] = between(0, c->row.width - 1);
        *(vk_bayer_repair *)c->params =
            (vk_bayer_repair){between(1, 2), between(0, 3), starts, columns};
    } else if (is(c, "bayer_shade")) {
        shading_case(c, pairs);
        c->row.in_width = c->row.width = split_width;
    } else if (is(c, "bayer_unsplit")) {
        c->row.in_width = split_width;
    } else {
        return is(c, "dpcm_") || is(c, "bayer_curve");
    }
    return 1;
}

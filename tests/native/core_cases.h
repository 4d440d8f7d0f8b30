/* Parameters for the kernels of csrc/convert/kernels/core.h. */

static vk_order422 any_order(void)
{
    static const vk_order422 orders[] = {
        {{0, 2, 1, 3}}, {{1, 3, 2, 0}}, {{0, 1, 2, 3}}, {{1, 3, 0, 2}}};
    return orders[between(0, 3)];
}

static int layout_case(test_case *c)
{
    if (is(c, "split422") || is(c, "packed_to") || is(c, "join422")) {
        *(vk_order422 *)c->params = any_order();
    } else if (is(c, "regroup")) {
        vk_regroup *p = c->params;
        p->in_step = between(0, 1) ? 16 : between(3, 16);
        p->out_step = between(0, 1) ? 16 : between(3, 16);
        for (int i = 0; i < 16; i++) {
            p->order[i] = between(0, 5) ? between(0, p->in_step - 1) : 128;
            p->fill[i] = p->order[i] == 128 ? 255 : 0;
        }
        c->row.in_width = c->row.width * p->in_step;
        c->row.width *= p->out_step;
    } else if (is(c, "reorder")) {
        vk_reorder *p = c->params;
        int size = atoi(c->name + strlen("reorder"));
        memset(p->picks, 128, sizeof p->picks);
        for (int i = 0; i < 3; i++)
            p->order[i] = between(0, size - 1);
        for (int i = 0; i < 48; i++) {
            int from = i / 3 * size + p->order[i % 3];
            p->picks[i / 16][from / 16][i % 16] = from % 16;
        }
    } else if (is(c, "mosaic")) {
        memcpy(c->params, "\0\1\1\2", 4);
    } else if (is(c, "border")) {
        ((vk_border *)c->params)->left = between(0, 9);
        c->row.width += 9;
    } else if (is(c, "transpose")) {
        *(vk_transpose *)c->params = (vk_transpose){c->row.inputs = between(1, 32), between(0, 1)};
        c->row.y = 0;
        c->row.out_stride = c->row.inputs * atoi(c->name + strlen("transpose"));
        c->whole_out = (int)c->row.out_stride * c->row.width;
    } else if (is(c, "gather") || is(c, "scatter")) {
        int stride = (c->row.width + 31) / 32 * 32, tile = 4 << between(0, 3);
        *(vk_arrangement *)c->params = (vk_arrangement){VK_TILES, 0, stride, tile, 4, 1};
        *(is(c, "gather") ? &c->whole_in : &c->whole_out) = 4 * stride;
    } else if (!is(c, "join_fields")) {
        return is(c, "copy") || is(c, "split") || is(c, "join") || is(c, "lookup") ||
               is(c, "mirror");
    } else {
        for (int i = 0; i < 4; i++)
            ((vk_join_fields *)c->params)->shifts[i] = between(0, 15);
    }
    return 1;
}

static int bits_case(test_case *c)
{
    if (ends(c, "_words")) {
        *(vk_words *)c->params = (vk_words){between(0, 1), between(0, 8), between(255, 65535)};
    } else if (is(c, "read_field")) {
        for (int i = 0; i < 3; i++)
            ((vk_field *)c->params)[i] = (vk_field){between(0, 11), 0xf800, between(1, 33693)};
        for (int i = 0, top = between(0, 3); i < 3 && top % 2 == 0; i += 2)
            ((vk_field *)c->params)[i].shift = i == top ? 0 : 11;
    } else {
        return ends(c, "pack_ipu3");
    }
    return 1;
}

static int color_case(test_case *c)
{
    float top = ends(c, "_u8") ? 255 : 65535;
    if (strstr(c->name, "hsv")) {
        *(float *)c->params = between(0, 1) ? 180 : 256;
    } else if (strstr(c->name, "_to_rgb") || ends(c, "_to_planar")) {
        int a = between(0, 1);
        int16_t *shares = (int16_t *)c->params + 64;
        for (int i = 0; i < 8; i += 2)
            shares[i] = between(0, 32767), shares[i + 1] = 32767 - shares[i];
        *(vk_yuv_to_rgb *)c->params =
            (vk_yuv_to_rgb){is(c, "yuyv") ? any_order() : (vk_order422){{0, 0, a, !a}},
                            0xffc0,
                            between(8160, 9550),
                            between(7700, 8400),
                            between(11000, 17600),
                            between(-7000, -1000),
                            between(-7000, -1000),
                            between(11000, 17600),
                            shares};
    } else if (strstr(c->name, "_to_")) {
        int a = between(0, 8192), b = between(0, 8192);
        *(vk_rgb_to_yuv *)c->params =
            (vk_rgb_to_yuv){any_order(),
                            {between(0, 19000), between(0, 38000), between(0, 7000)},
                            between(0, 1000),
                            {{-a, 8192}, {8192, -b}}};
    } else if (is(c, "affine")) {
        float scale = top / (is(c, "affine_u8") ? 255 : 65535);
        *(vk_affine *)c->params = (vk_affine){real(0.5f, 2) * scale, real(-0.2f, 0.2f) * top, top};
    } else if (is(c, "normalize")) {
        vk_normalize *p = c->params;
        for (int i = 0; i < 3; i++)
            p->scale[i] = real(0, 0.02f), p->bias[i] = real(-2, 0);
        p->left = between(0, 40);
        c->row.width += 40;
    } else if (is(c, "matrix")) {
        vk_matrix *p = c->params;
        for (int i = 0; i < 9; i++)
            p->weights[i / 3][i % 3] =
                real(-1, 1.5f) * top / (strstr(c->name, "_u8_") ? 255 : 65535);
        for (int i = 0; i < 3; i++)
            p->bias[i] = real(0, 9), p->top[i] = top;
    } else {
        return is(c, "widen");
    }
    return 1;
}

static void columns_case(test_case *c)
{
    int32_t *starts = (int32_t *)c->params + 64;
    void *weights = starts + 1024;
    int taps = between(1, 9), width = c->row.width;
    c->row.in_width = width * between(1, 20) / 4 + taps;
    for (int x = 0; x < width; x++)
        starts[x] = (c->row.in_width - taps) * (x + 1) / width;
    c->float_rows = is(c, "float");
    for (int i = 0; i < width * taps; i++)
        if (c->float_rows)
            ((float *)weights)[i] = real(0, 2.0f / (float)taps);
        else
            ((int16_t *)weights)[i] = between(0, 3) ? between(0, 16384 / taps) : 0;
    if (c->float_rows) {
        *(vk_float_columns *)c->params = (vk_float_columns){taps, starts, weights, 255};
    } else {
        c->row.params = c->columns =
            vk_columns_new(c->level, c->row.in_width, width, taps, starts, weights);
        c->mask = 0x7fff;
    }
}

static void pick_case(test_case *c)
{
    enum { PADDED = 320, PASSES = 4 };
    int32_t *starts = (int32_t *)c->params + 64, *windows = starts + PADDED;
    uint8_t *picks = (uint8_t *)(windows + PASSES * PADDED / 16);
    int quarters = between(1, 4 * PASSES);
    c->row.in_width = c->row.width * quarters / 4 + 16;
    memset(picks, 128, PASSES * PADDED);
    for (int x = 0; x < c->row.width; x++) {
        starts[x] = x * quarters / 4;
        for (int pass = 0; pass < PASSES; pass++) {
            int first = starts[x & ~15] + 16 * pass, last = c->row.in_width - 16;
            int window = windows[x / 16 * PASSES + pass] = first < last ? first : last;
            if (starts[x] >= first && starts[x] < first + 16)
                picks[pass * PADDED + x] = (uint8_t)(starts[x] - window);
        }
    }
    *(vk_picks *)c->params = (vk_picks){starts, windows, picks, PASSES, PADDED};
}

static int filter_case(test_case *c)
{
    if (is(c, "mix") || is(c, "stretch")) {
        for (int i = 0; i < 12; i++)
            ((uint8_t *)c->params)[i] = between(0, 5);
        c->row.width *= is(c, "mix") ? 1 : atoi(c->name + strlen("stretch"));
    } else if (is(c, "box")) {
        int across = c->name[3] - '0';
        c->row.inputs = c->name[5] - '0';
        c->row.width = (c->row.width + across - 1) / across;
    } else if (is(c, "filter_rows") || is(c, "blend_rows") || is(c, "float_rows")) {
        c->row.inputs = between(1, 6);
        c->float_rows = ends(c, "f32");
        for (int i = 0; i < 64 && is(c, "float"); i++)
            ((float *)c->params)[i] = real(0, 1);
    } else if (is(c, "sum_")) {
        uint8_t *weights = (uint8_t *)c->params + 64;
        c->row.inputs = between(1, 7);
        for (int i = 0; i < 64; i++)
            weights[i] = between(0, 1) ? 127 / c->row.inputs : between(0, 18);
        vk_order422 order =
            between(0, 1) ? (vk_order422){{0, 2, 1, 3}} : (vk_order422){{1, 3, 2, 0}};
        *(vk_row_sums *)c->params = (vk_row_sums){weights, order};
    } else if (is(c, "pick")) {
        pick_case(c);
    } else if (strstr(c->name, "_columns")) {
        columns_case(c);
    } else {
        return 0;
    }
    return 1;
}

static int core_case(test_case *c)
{
    return layout_case(c) || bits_case(c) || color_case(c) || filter_case(c);
}

// SPDX-License-Identifier: MIT
/* A sub-device with two inputs (pads 0 and 1), two outputs (2 and 3) and a routing table, which
 * none of Linux's test drivers has. The kernel's own code answers the routing calls. */
#include <linux/module.h>
#include <linux/platform_device.h>
#include <media/v4l2-device.h>

enum { INPUTS = 2, PADS = 4 };

static struct media_device media = {.model = "crossbar"};
static struct v4l2_device v4l2 = {.name = "crossbar", .mdev = &media};
static struct v4l2_subdev crossbar;
static struct media_pad pads[PADS];

static int set_routing(struct v4l2_subdev *subdev, struct v4l2_subdev_state *state,
                       enum v4l2_subdev_format_whence which, struct v4l2_subdev_krouting *routing)
{
    static const struct v4l2_mbus_framefmt vga = {
        .width = 640, .height = 480, .code = MEDIA_BUS_FMT_UYVY8_1X16, .field = V4L2_FIELD_NONE};
    return v4l2_subdev_routing_validate(subdev, routing, V4L2_SUBDEV_ROUTING_NO_N_TO_1)
               ?: v4l2_subdev_set_routing_with_fmt(subdev, state, routing, &vga);
}

/* The inputs start crossed over. */
static int init_state(struct v4l2_subdev *subdev, struct v4l2_subdev_state *state)
{
    struct v4l2_subdev_route routes[] = {
        {.sink_pad = 0, .source_pad = 3, .flags = V4L2_SUBDEV_ROUTE_FL_ACTIVE},
        {.sink_pad = 1, .source_pad = 2, .flags = V4L2_SUBDEV_ROUTE_FL_ACTIVE},
    };
    struct v4l2_subdev_krouting routing = {.num_routes = ARRAY_SIZE(routes), .routes = routes};
    return set_routing(subdev, state, V4L2_SUBDEV_FORMAT_ACTIVE, &routing);
}

/* An input takes any format, and the outputs that it is routed to follow. */
static int set_format(struct v4l2_subdev *subdev, struct v4l2_subdev_state *state,
                      struct v4l2_subdev_format *asked)
{
    struct v4l2_subdev_route *route;
    if (asked->pad >= INPUTS)
        return v4l2_subdev_get_fmt(subdev, state, asked);
    *v4l2_subdev_state_get_format(state, asked->pad, asked->stream) = asked->format;
    for_each_active_route(&state->routing, route)
    {
        if (route->sink_pad == asked->pad && route->sink_stream == asked->stream)
            *v4l2_subdev_state_get_format(state, route->source_pad, route->source_stream) =
                asked->format;
    }
    return 0;
}

static const struct v4l2_subdev_pad_ops pad_ops = {
    .get_fmt = v4l2_subdev_get_fmt, .set_fmt = set_format, .set_routing = set_routing};
static const struct v4l2_subdev_ops ops = {.pad = &pad_ops};
static const struct v4l2_subdev_internal_ops internal_ops = {.init_state = init_state};

static int probe(struct platform_device *parent)
{
    media.dev = &parent->dev;
    media_device_init(&media);
    v4l2_subdev_init(&crossbar, &ops);
    strscpy(crossbar.name, "crossbar", sizeof crossbar.name);
    crossbar.internal_ops = &internal_ops;
    crossbar.flags = V4L2_SUBDEV_FL_HAS_DEVNODE | V4L2_SUBDEV_FL_STREAMS;
    crossbar.entity.function = MEDIA_ENT_F_VID_MUX;
    for (int i = 0; i < PADS; i++)
        pads[i].flags = i < INPUTS ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE;
    /* The module cannot be unloaded, and the guest is thrown away: nothing needs undoing. */
    int error = v4l2_device_register(&parent->dev, &v4l2);
    error = error ?: media_entity_pads_init(&crossbar.entity, PADS, pads);
    error = error ?: v4l2_subdev_init_finalize(&crossbar);
    error = error ?: v4l2_device_register_subdev(&v4l2, &crossbar);
    error = error ?: v4l2_device_register_subdev_nodes(&v4l2);
    return error ?: media_device_register(&media);
}

static struct platform_driver driver = {.driver.name = "crossbar"};

static int __init load(void)
{
    return PTR_ERR_OR_ZERO(platform_create_bundle(&driver, probe, NULL, 0, NULL, 0));
}

module_init(load);
MODULE_DESCRIPTION("A sub-device with a routing table, for tests");
MODULE_LICENSE("Dual MIT/GPL");

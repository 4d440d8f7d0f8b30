"""Camera receivers and image processors, each as the graph that its driver builds."""

import errno
from dataclasses import replace

from v4lkit.v4l2 import BusCode, EntityFunction

from .core import VideoNode
from .machine import refuse_if, takes
from .media import COMPOSE, CROP, FIXED, OFF, ON, Bus, DataNode, Graph, GraphNode, Subdev
from .sources import RAW8, RAW10

RAW16, UYVY, RGB = BusCode.SRGGB16_1X16, BusCode.UYVY8_1X16, BusCode.RGB888_1X24
YUV422, YUV420, YUV444 = BusCode.YUYV8_2X8, BusCode.YUYV8_1_5X8, BusCode.YUV8_1X24
CSI2 = {"UYVY": [UYVY], "RGB24": [RGB], "SRGGB8": [RAW8], "SRGGB10P": [RAW10], "SRGGB10": [RAW10]}


class Bridge(Subdev):
    takes_codes = (UYVY, RGB, RAW8, RAW10)


class Unicam(Graph):
    """drivers/media/platform/broadcom/bcm2835-unicam.c of Linux 6.12, on the Raspberry Pi 0 to 4.

    The metadata pad is linked for good, but has no route. If it gets one, the sensor starts only
    when both nodes stream. Frames are stamped at their start, with no flag to say so.
    """

    class Receiver(Bridge):
        name, sources, routes = "unicam", 2, ((0, 1),)

    def __init__(self, machine, source):
        self.source, receiver = source, self.Receiver()
        self.node = GraphNode("unicam-image", CSI2)
        self.node.stamps_at_start = True
        links = [
            (source, 0, receiver, 0, FIXED),
            (receiver, 1, self.node, 0, FIXED),
            (receiver, 2, DataNode("unicam-embedded"), 0, FIXED),
        ]
        super().__init__(machine, links)

    def starts(self, node):
        return len(self["unicam"].routes) == 1


class Cfe(Graph):
    """drivers/media/platform/raspberrypi/rp1-cfe of mainline Linux, on the Raspberry Pi 5.

    csi2 lists no codes, and can widen samples to 16 bits. The sensor starts only when every node
    with a link that is on streams. `as_libcamera_leaves_it` has the front end's links on.
    """

    class Csi2(Bridge):
        name, sources, routes, default = "csi2", 2, ((0, 1),), Bus(RAW10, 640, 480)

        def codes(self, pad):
            return []

        def set_format(self, state, pad, bus):
            super().set_format(state, pad, bus)
            if pad and (bus.code == state[0].code or (bus.code, state[0].code) == (RAW16, RAW10)):
                state[pad] = replace(state[pad], code=bus.code)

    class FrontEnd(Subdev):
        name, sinks, takes_codes, default = "pisp-fe", 2, (RAW16,), Bus(RAW16, 640, 480)

        def first_state(self):
            return {**super().first_state(), 1: Bus(BusCode.FIXED, 0, 0)}

    def __init__(self, machine, source, as_libcamera_leaves_it=False):
        self.source, csi2, front = source, self.Csi2(), self.FrontEnd()
        table = {**{name: CSI2[name] for name in CSI2 if name != "SRGGB10"}, "SRGGB16": [RAW16]}
        self.node = GraphNode("csi2_ch0", table)
        left = ON if as_libcamera_leaves_it else OFF
        links = [
            (source, 0, csi2, 0, FIXED),
            (csi2, 1, self.node, 0, OFF),
            (csi2, 2, GraphNode("csi2_ch1", table), 0, left),
            (csi2, 1, front, 0, left),
            (front, 2, GraphNode("fe_image0", {"SRGGB16": [RAW16]}), 0, left),
            (DataNode("fe_config", output=True), 0, front, 1, left),
        ]
        super().__init__(machine, links)

    def starts(self, node):
        ends = {end for link in self.enabled() for end in (link[0], link[2])}
        uses_front_end = any(link[2:] == (self["pisp-fe"], 0) for link in self.enabled())
        refuse_if(uses_front_end and self["fe_config"] not in ends)
        return not any(isinstance(each, GraphNode) for each in ends - {node})


def _inside(rect, size):
    width, height = min(rect[2], size[0]), min(rect[3], size[1])
    return min(rect[0], size[0] - width), min(rect[1], size[1] - height), width, height


class Rkisp1(Graph):
    """drivers/media/platform/rockchip/rkisp1 of Linux 6.12, on the RK3399 and i.MX8M Plus.

    Its pads keep their crops when they get a larger format, and 4:2:0 needs a code of its own.
    """

    class Isp(Subdev):
        name, sinks, sources = "rkisp1_isp", 2, 2
        function, takes_codes = EntityFunction.PROC_VIDEO_PIXEL_FORMATTER, (RAW10, RAW8, YUV422)

        def first_state(self):
            data, crop = Bus(BusCode.METADATA_FIXED, 0, 0), (0, 0, 800, 600)
            pads = [Bus(RAW10, 800, 600), data, Bus(YUV422, 800, 600), data]
            return {**dict(enumerate(pads)), (0, CROP): crop, (2, CROP): crop}

        def codes(self, pad):
            return [YUV422, RAW10, BusCode.SBGGR10_1X10, RAW8] if pad == 2 else self.takes_codes

        def set_format(self, state, pad, bus):
            code = bus.code if bus.code in self.codes(pad) else self.codes(pad)[0]
            state[pad] = replace(bus, code=code) if pad in (0, 2) else state[pad]
            self.set_rectangle(state, 0, CROP, state[0, CROP])

        def set_rectangle(self, state, pad, target, rect):
            state[pad, CROP] = rect
            state[0, CROP] = _inside(state[0, CROP], state[0].size)
            state[2, CROP] = _inside(state[2, CROP], state[0, CROP][2:])
            state[2] = state[2].sized(*state[2, CROP][2:])

    class Resizer(Subdev):
        function, default = EntityFunction.PROC_VIDEO_SCALER, Bus(YUV422, 800, 600)

        def __init__(self, name, codes, largest):
            self.takes_codes, self.largest = codes, largest
            super().__init__(name)

        def first_state(self):
            return {**super().first_state(), (0, CROP): (0, 0, 800, 600)}

        def codes(self, pad):
            return [*self.takes_codes, YUV420] if pad else self.takes_codes

        def set_format(self, state, pad, bus):
            if pad:
                yuv = state[0].code == YUV422 and bus.code in (YUV422, YUV420)
                state[1] = Bus(
                    bus.code if yuv else state[1].code, *map(min, bus.size, self.largest)
                )
            else:
                state[0] = replace(bus, code=bus.code if bus.code in self.takes_codes else YUV422)
                state[1] = replace(state[1], code=state[0].code)
                self.set_rectangle(state, 0, CROP, state[0, CROP])

        def set_rectangle(self, state, pad, target, rect):
            state[0, CROP] = _inside(
                rect if state[0].code == YUV422 else (0, 0, *state[0].size), state[0].size
            )

    def __init__(self, machine, source):
        self.source, isp = source, self.Isp()
        yuv = {"YUYV": [YUV422], "NV16": [YUV422], "NV12": [YUV420], "YUV420": [YUV420]}
        raw = {"SRGGB8": [RAW8], "SRGGB10": [RAW10], "SBGGR10": [BusCode.SBGGR10_1X10]}
        main = self.Resizer("resizer_mainpath", isp.codes(2), (4416, 3312))
        second = self.Resizer("resizer_selfpath", [YUV422], (1920, 1920))
        self.node = GraphNode("mainpath", yuv | raw)
        links = [
            (source, 0, isp, 0, ON),
            (isp, 2, main, 0, ON),
            (main, 1, self.node, 0, FIXED),
            (isp, 2, second, 0, ON),
            (second, 1, GraphNode("selfpath", yuv), 0, FIXED),
            (DataNode("params", output=True), 0, isp, 1, FIXED),
            (isp, 3, DataNode("stats"), 0, FIXED),
        ]
        super().__init__(machine, links)


class Isi(Graph):
    """drivers/media/platform/nxp/imx8-isi of Linux 6.12, on the i.MX8M Plus, with two cameras.

    All links are immutable: the crossbar's routes say which camera feeds which pipe.
    """

    class Crossbar(Bridge):
        name, function = "crossbar", EntityFunction.VID_MUX
        sinks, sources, routes = 2, 2, ((0, 2), (1, 3))

        def can_route(self, routes):
            return len({source for _, source in routes}) == len(routes)

    class Pipe(Bridge):
        """It scales by its sink's compose rectangle, and then crops at its source."""

        function = EntityFunction.PROC_VIDEO_PIXEL_FORMATTER

        def first_state(self):
            state = {}
            self.set_format(state, 0, self.default)
            return state

        def codes(self, pad):
            return (
                [YUV444, RGB] if pad and self.active[0].code in (UYVY, RGB) else super().codes(pad)
            )

        def set_format(self, state, pad, bus):
            if not pad:
                state[0], state[1] = (
                    bus,
                    replace(bus, code=YUV444 if bus.code == UYVY else bus.code),
                )
                self.set_rectangle(state, 0, COMPOSE, (0, 0, *bus.size))
            elif state[0].code in (UYVY, RGB) and bus.code in (YUV444, RGB):
                state[1] = replace(state[1], code=bus.code)

        def set_rectangle(self, state, pad, target, rect):
            if target == COMPOSE:
                rect = state[0, COMPOSE] = _inside((0, 0, *rect[2:]), state[0].size)
            state[1, CROP] = _inside(rect, state[0, COMPOSE][2:])
            state[1] = state[1].sized(*state[1, CROP][2:])

    def __init__(self, machine, *sources):
        crossbar, links = self.Crossbar(), []
        table = {"YUYV": [YUV444], "NV12": [YUV444], "RGB24": [RGB], "SRGGB10": [RAW10]}
        for n, source in enumerate(sources):
            pipe = self.Pipe(f"mxc_isi.{n}")
            links += [
                (source, 0, crossbar, n, FIXED),
                (crossbar, 2 + n, pipe, 0, FIXED),
                (pipe, 1, GraphNode(f"mxc_isi.{n}.capture", table), 0, FIXED),
            ]
        super().__init__(machine, links)


class Sun6i(Graph):
    """drivers/media/platform/sunxi/sun6i-csi of Linux 6.12.

    Its node lacks IO_MC and lists every format. It can rearrange YUV samples, and nothing else.
    """

    class Capture(GraphNode):
        caps = VideoNode.caps

        def offers(self, kind, code):
            return self.listed

    def __init__(self, machine, source):
        self.source, bridge = source, Bridge("sun6i-csi-bridge")
        table = {"SRGGB8": [RAW8], "SRGGB10": [RAW10], "RGB565": [], "UYVY": [UYVY], "NV12": [UYVY]}
        self.node = self.Capture("sun6i-csi-capture", table)
        super().__init__(machine, [(source, 0, bridge, 0, ON), (bridge, 1, self.node, 0, FIXED)])


class Multiplexed(Graph):
    """drivers/media/platform/video-mux.c of Linux 6.12, which refuses a second input."""

    class Mux(Bridge):
        name, function, sinks = "video-mux", EntityFunction.VID_MUX, 2

    def __init__(self, machine, *sources):
        mux, self.node = self.Mux(), GraphNode("capture", CSI2)
        links = [(source, 0, mux, n, OFF) for n, source in enumerate(sources)]
        super().__init__(machine, [*links, (mux, 2, self.node, 0, FIXED)])

    def setup_link(self, call):
        refuse_if(call.flags and len(self.enabled()) > 1, errno.EBUSY)
        super().setup_link(call)


class RaspberryPiOsCfe(Graph):
    """drivers/media/platform/raspberrypi/rp1_cfe of the Raspberry Pi's kernel, which has no routes.

    Each of csi2's sink pads feeds one source pad, and sensors have a pad for embedded data.
    """

    class Csi2(Bridge):
        name, sinks, sources = "csi2", 2, 2

        def outputs(self, sink):
            return [sink + 2]

    def __init__(self, machine, source):
        self.source, csi2, self.node = source, self.Csi2(), GraphNode("csi2_ch0", CSI2)
        embedded = Bus(BusCode(0x7002), 16384, 1)
        source.sources, source.active[1] = 2, embedded
        csi2.active[1] = csi2.active[3] = embedded
        links = [
            (source, 1, csi2, 1, FIXED),
            (source, 0, csi2, 0, FIXED),
            (csi2, 2, self.node, 0, OFF),
            (csi2, 3, DataNode("embedded"), 0, ON),
        ]
        super().__init__(machine, links)

    def starts(self, node):
        return self["embedded"] not in [link[2] for link in self.enabled()]


class Ipu6(Graph):
    """drivers/media/pci/intel/ipu6 of Linux 6.12: a node for each port, with a sensor or none."""

    def __init__(self, machine, source):
        self.source, ports = source, [Bridge(f"Intel IPU6 CSI2 {n}") for n in range(3)]
        nodes = [GraphNode(f"Intel IPU6 ISYS Capture {n}", CSI2) for n in range(3)]
        self.node = nodes[2]
        links = [(port, 1, node, 0, OFF) for port, node in zip(ports, nodes, strict=True)]
        super().__init__(machine, [*links, (source, 0, ports[2], 0, FIXED)])


class Am437x(VideoNode):
    """drivers/media/platform/ti/am437x of Linux 6.12.

    The kernel answers G_PARM by asking it for a TV standard, which a camera input lacks.
    """

    name, listed = "vpfe", ("SBGGR8",)

    @takes("struct v4l2_streamparm")
    def g_parm(self, call):
        refuse_if(True, errno.ENODATA)

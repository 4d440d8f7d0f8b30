"""Sensors and HDMI receivers."""

import errno
from fractions import Fraction
from typing import ClassVar

from v4lkit.v4l2 import BusCode, EntityFunction

from .core import CAPTURE, Control, Picture, VideoNode
from .machine import nth, refuse_if, takes
from .media import Bus, Subdev

EXPOSURE, GAIN, VBLANK, HBLANK, PIXEL_RATE = 0x980911, 0x9E0903, 0x9E0901, 0x9E0902, 0x9F0902
RAW10, RAW8 = BusCode.SRGGB10_1X10, BusCode.SRGGB8_1X8


class Sensor(Subdev):
    function, sinks = EntityFunction.CAM_SENSOR, 0

    def codes(self, pad):
        return self.takes_codes

    def set_format(self, state, pad, bus):
        size = min(self.modes, key=lambda m: abs(m[0] - bus.width) + abs(m[1] - bus.height))
        code = bus.code if bus.code in self.takes_codes else self.takes_codes[0]
        state[0] = Bus(code, *size, self.default.colorspace)

    @takes("struct v4l2_subdev_frame_size_enum")
    def subdev_enum_frame_size(self, entry):
        size = nth(list(self.modes), entry.index)
        entry.min_width, entry.min_height = entry.max_width, entry.max_height = size


class Imx219(Sensor):
    """drivers/media/i2c/imx219.c of Linux 6.12. Blanking sets its rate; a new format resets that.

    It does not refuse a new format while it streams.
    """

    name, takes_codes, default = "imx219", (RAW10, RAW8), Bus(RAW10, 3280, 2464, 11)
    # The rows of each mode's frame, by default. A row lasts for 3448 pixels.
    modes: ClassVar = {(3280, 2464): 3526, (1920, 1080): 1763, (1640, 1232): 1763, (640, 480): 1763}

    def __init__(self, name=None):
        super().__init__(name)
        self.controls = {
            EXPOSURE: Control("Exposure", 4, 3522, 1600),
            GAIN: Control("Analogue Gain", 0, 232, 0),
            PIXEL_RATE: Control("Pixel Rate", *[182_400_000] * 3),
        }
        self.set_format(self.active, 0, self.default)

    @property
    def fps(self):
        return 182_400_000 / 3448 / (self.active[0].height + self.controls[VBLANK].value)

    def set_format(self, state, pad, bus):
        super().set_format(state, pad, bus)
        if state is self.active:
            width, height = size = state[0].size
            self.controls[HBLANK] = Control("Horizontal Blanking", *[3448 - width] * 3)
            rows = self.modes[size] - height
            self.controls[VBLANK] = Control("Vertical Blanking", 32, 0xFFFE - height, rows)
            self.controls_changed()

    def controls_changed(self):
        self.controls[EXPOSURE].limit(4, self.active[0].height + self.controls[VBLANK].value - 4)


class YuvSensor(Sensor):
    """No one driver: a sensor with an image processor of its own, and frame intervals."""

    name, modes = "yuv-sensor", ((640, 480), (1280, 720), (1920, 1080))
    takes_codes, default = (BusCode.UYVY8_1X16,), Bus(BusCode.UYVY8_1X16, 640, 480, 7)
    fps = 30

    @takes("struct v4l2_subdev_frame_interval")
    def subdev_g_frame_interval(self, call):
        call.interval.numerator, call.interval.denominator = 1, self.fps

    @takes("struct v4l2_subdev_frame_interval")
    def subdev_s_frame_interval(self, call):
        wanted = Fraction(call.interval.denominator, call.interval.numerator)
        self.fps = min((15, 30, 60), key=lambda fps: abs(fps - wanted))
        self.subdev_g_frame_interval(call)


class Hdmi:
    """A receiver boots at 640x480, whatever `signal` it has. It changes only when it is told to."""

    sends_events, timings, signal, edid = True, (640, 480, 60), (1920, 1080, 50), b""

    def plug(self, signal):
        self.signal = signal
        self.announce()

    @staticmethod
    def tell(call, timings):
        call.bt.width, call.bt.height, fps = timings
        call.bt.pixelclock = call.bt.width * call.bt.height * fps

    @takes("struct v4l2_dv_timings")
    def query_dv_timings(self, call):
        refuse_if(not self.signal, errno.ENOLINK)
        self.tell(call, self.signal)

    @takes("struct v4l2_dv_timings")
    def g_dv_timings(self, call):
        self.tell(call, self.timings)

    @takes("struct v4l2_dv_timings")
    def s_dv_timings(self, call):
        bt = call.bt
        self.timings = (bt.width, bt.height, bt.pixelclock // (bt.width * bt.height))

    @takes("struct v4l2_edid")
    def g_edid(self, call):
        refuse_if(not self.edid, errno.ENODATA)


class Tc358743(Hdmi, Subdev):
    """drivers/media/i2c/tc358743.c of Linux 6.12. Its size is that of its timings."""

    name, sinks, default = "tc358743", 0, Bus(BusCode.RGB888_1X24, 640, 480, 8)

    def codes(self, pad):
        return [BusCode.RGB888_1X24, BusCode.UYVY8_1X16]

    def set_format(self, state, pad, bus):
        code = bus.code if bus.code in self.codes(0) else state[0].code
        state[0] = Bus(code, *self.timings[:2], 8 if code == BusCode.RGB888_1X24 else 1)

    def s_dv_timings(self, call):
        super().s_dv_timings(call)
        self.set_format(self.active, 0, self.active[0])


class SnpsHdmirx(Hdmi, VideoNode):
    """drivers/media/platform/synopsys/hdmirx of mainline Linux, on the RK3588.

    G_FMT works a format out from the signal. Only S_FMT and new timings store one.
    """

    name, listed, stored = "snps_hdmirx", ("BGR24",), None

    def g_fmt(self, call):
        Picture(self.listed[0], *self.timings[:2]).tell(call.fmt.pix_mp)

    def try_fmt(self, call):
        picture = Picture(Picture.asked(call.fmt.pix_mp).name, *self.timings[:2])
        picture.tell(call.fmt.pix_mp)
        return picture

    def s_fmt(self, call):
        self.stored = self.try_fmt(call)

    def s_dv_timings(self, call):
        refuse_if(self.queues[CAPTURE].length, errno.EBUSY)
        before = self.timings
        super().s_dv_timings(call)
        if self.timings != before:
            self.stored = Picture(self.stored.name if self.stored else "BGR24", *self.timings[:2])

    def buffer_length(self, kind):
        return self.stored.nbytes if self.stored else 0

    def validate(self):
        return self.signal == self.timings

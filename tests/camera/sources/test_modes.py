"""Drivers that cannot enumerate, lack calls or grant something else, as no test driver does."""

import errno
from fractions import Fraction
from types import SimpleNamespace

from v4lkit import DeviceError, Format, PixelFormat, Unsupported
from v4lkit.camera._negotiation import Request
from v4lkit.camera._sources.modes import apply


class Driver:
    """Lists no sizes and no rates. `largest` is the size at which each format really stops."""

    capabilities = ()

    def __init__(self, listed, largest, *, tries=True, refuses=False):
        self.listed, self.largest, self.tries, self.refuses = listed, largest, tries, refuses
        self.format = Format(next(iter(largest)), 320, 240)

    def formats(self, _):
        return [SimpleNamespace(pixel_format=PixelFormat.find(name)) for name in self.listed]

    def frame_sizes(self, *_):
        return []

    frame_intervals = frame_sizes

    def get_format(self, _):
        return self.format

    def get_fps(self, _):
        return None

    def set_fps(self, *_):
        raise Unsupported("no VIDIOC_S_PARM")

    def try_format(self, pixel_format, size, **_):
        if not self.tries:
            raise Unsupported("no VIDIOC_TRY_FMT")
        return self._granted(pixel_format.name, size)

    def set_format(self, pixel_format, size, **_):
        self.format = self._granted(pixel_format.name, size)
        return self.format

    def _granted(self, name, size):
        if name not in self.largest and self.refuses:
            raise DeviceError("no such format", errno.EINVAL)
        name = name if name in self.largest else next(iter(self.largest))
        return Format(name, *map(min, size, self.largest[name]))


def granted(driver, **wanted):
    apply(driver, Request.parse(**wanted))
    return str(driver.format)


def test_sizes_are_found_by_trying():
    driver = Driver(["YUYV", "MJPEG"], {"YUYV": (640, 480), "MJPEG": (1920, 1080)})
    assert granted(driver, size=(1280, 720), fps=Fraction(30)) == "MJPEG 1280x720"
    assert granted(driver, size=(400, 300)) == "YUYV 400x300"


def test_without_try_the_request_is_simply_made():
    driver = Driver(["YUYV"], {"YUYV": (640, 480)}, tries=False)
    assert granted(driver, size=(1280, 400), fps=25) == "YUYV 640x400"


def test_without_a_list_of_formats():
    driver = Driver([], {"UYVY": (640, 480), "GREY": (640, 480)})
    assert granted(driver) == "UYVY 320x240"
    assert granted(driver, pixel_format="GREY") == "GREY 320x240"


def test_a_format_that_is_listed_but_not_granted_gives_way_to_the_next_best():
    for refuses in (False, True):
        largest = {"GREY": (640, 480), "NV12": (640, 480)}
        driver = Driver(["RGB24", "GREY", "NV12"], largest, refuses=refuses)
        assert granted(driver, size=(640, 480)) == "NV12 640x480"
        assert granted(driver, pixel_format="RGB24") == "NV12 640x480"


def test_a_driver_that_grants_nothing_on_its_list_keeps_its_format():
    driver = Driver(["RGB24"], {"UYVY": (640, 480)}, refuses=True)
    assert granted(driver, size=(640, 480)) == "UYVY 640x480"

"""Choosing format, size and rate, on lists of modes shaped like real cameras'."""

import random
from fractions import Fraction

import pytest

from v4lkit import FormatError, PixelFormat
from v4lkit.camera._negotiation import Mode, Request, negotiate, preference, settles
from v4lkit.v4l2 import IntervalRange, Size, SizeRange


def listed(name, *sizes):
    return [
        Mode(PixelFormat.find(name), Size(width, height), [1 / Fraction(r) for r in rates])
        for width, height, *rates in sizes
    ]


WEBCAM = [
    *listed("MJPEG", (640, 480, 30, 15, 5), (1280, 720, 60, 30, 15, 5), (1920, 1080, 30, 15, 5)),
    *listed("H264", (640, 480, 30, 15), (1280, 720, 30, 15), (1920, 1080, 30, 15)),
    *listed("YUYV", (320, 240, 30, 15), (640, 480, 30, 15, 5), (1280, 720, 10, 5), (1920, 1080, 5)),
]
GRABBER = [
    *listed("NV12", (1920, 1080, "60000/1001", "30000/1001")),
    *listed("YUYV", (1920, 1080, "30000/1001")),
]
INDUSTRIAL = [
    *listed("GREY", (640, 480, 120, 60)),
    *listed("SGRBG8", (640, 480, 60, 15)),
    *listed("SGRBG12", (640, 480, 15)),
]
THERMAL = [*listed("GREY", (160, 120, 9)), *listed("Y16", (160, 120, 9))]
ISP = [
    Mode(
        PixelFormat.find(name),
        SizeRange(Size(32, 32), Size(3280, 2464), Size(16, 2)),
        [IntervalRange(Fraction(1, 90), Fraction(1), None)],
    )
    for name in ("RGB565", "YUV420", "YUYV", "MJPEG")
]
STEPPED = [
    Mode(
        PixelFormat.find("YUYV"),
        Size(640, 480),
        [IntervalRange(Fraction(1, 50), Fraction(1), Fraction(1, 50))],
    )
]
SILENT = [Mode(PixelFormat.find("NV12")), Mode(PixelFormat.find("UYVY"))]


@pytest.mark.parametrize(
    ("modes", "wanted", "chosen"),
    [
        (WEBCAM, {}, "YUYV 640x480 at 30 fps"),
        (WEBCAM, {"size": (1280, 720), "fps": 30}, "MJPEG 1280x720 at 30 fps"),
        (WEBCAM, {"size": (1280, 720)}, "MJPEG 1280x720 at 30 fps"),
        (WEBCAM, {"size": (1280, 720), "fps": 10}, "YUYV 1280x720 at 10 fps"),
        (WEBCAM, {"size": (1280, 720), "pixel_format": "YUYV"}, "YUYV 1280x720 at 10 fps"),
        (WEBCAM, {"fps": 60}, "MJPEG 1280x720 at 60 fps"),
        (WEBCAM, {"size": (1920, 1080), "fps": 60}, "MJPEG 1920x1080 at 30 fps"),
        (WEBCAM, {"size": (640, 480), "fps": 20}, "YUYV 640x480 at 30 fps"),
        (WEBCAM, {"size": (1000, 600), "fps": 5}, "YUYV 1280x720 at 5 fps"),
        (WEBCAM, {"pixel_format": "H264"}, "H264 640x480 at 30 fps"),
        (WEBCAM, {"pixel_format": "NV12"}, "YUYV 640x480 at 30 fps"),
        (GRABBER, {"fps": 30}, "YUYV 1920x1080 at 29.97 fps"),
        (GRABBER, {"fps": 59.94}, "NV12 1920x1080 at 59.94 fps"),
        (INDUSTRIAL, {}, "SGRBG8 640x480 at 60 fps"),
        (INDUSTRIAL, {"fps": 15}, "SGRBG12 640x480 at 15 fps"),
        (INDUSTRIAL, {"fps": 120}, "GREY 640x480 at 120 fps"),
        (THERMAL, {}, "Y16 160x120 at 9 fps"),
        (ISP, {"size": (1000, 701), "fps": 47}, "YUYV 1008x702 at 47 fps"),
        (ISP, {"size": (9000, 9000), "fps": 500}, "YUYV 3280x2464 at 90 fps"),
        (STEPPED, {"fps": 24}, "YUYV 640x480 at 25 fps"),
        (SILENT, {"size": (800, 600), "fps": 20}, "UYVY 800x600"),
    ],
)
def test_choice(modes, wanted, chosen):
    for order in (modes, modes[::-1]):
        assert str(negotiate(order, Request.parse(**wanted))) == chosen


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        ({"size": (1280, 720), "fps": 30}, "YUYV would be better but gives only 10 fps"),
        ({"size": (1920, 1080), "fps": 60}, "for want of 60 fps"),
        ({"pixel_format": "H264"}, "H264 was asked for"),
        ({"pixel_format": "NV12"}, "for want of NV12"),
        ({}, "no format on offer loses less than YUYV"),
    ],
)
def test_reason(wanted, words):
    assert words in negotiate(WEBCAM, Request.parse(**wanted)).reason


def test_a_mode_on_offer_is_always_met():
    for mode in WEBCAM + GRABBER + INDUSTRIAL:
        for interval in mode.intervals:
            request = Request(mode.pixel_format, mode.size, 1 / interval)
            choice = negotiate(WEBCAM + GRABBER + INDUSTRIAL, request)
            assert Request(choice.pixel_format, choice.size, choice.fps) == request


def test_stopping_at_a_mode_that_settles_it_changes_no_choice():
    rng, stopped = random.Random(4), 0
    for _ in range(300):
        modes = rng.sample(WEBCAM + GRABBER + INDUSTRIAL + ISP, 8)
        modes.sort(key=lambda mode: preference(mode.pixel_format))
        size, fps = rng.choice([None, (640, 480), (1280, 720)]), rng.choice([None, 15, 30, 60])
        request = Request.parse(None, size, fps)
        for index, mode in enumerate(modes):
            if settles(mode, request):
                stopped += 1
                assert str(negotiate(modes[: index + 1], request)) == str(negotiate(modes, request))
                break
    assert stopped > 100


@pytest.mark.parametrize(
    "wanted",
    [
        *({"size": size} for size in ((0, 480), (640,), "640x480", (640.5, 480), (-1, 1))),
        *({"fps": fps} for fps in (0, -1, "30", float("nan"), float("inf"))),
        {"pixel_format": "YUVY"},
    ],
)
def test_bad_requests(wanted):
    with pytest.raises(FormatError):
        Request.parse(**wanted)

"""H.264 and HEVC, against the pictures that the ffmpeg program decodes from the same stream."""

import functools
import itertools
import pickle
import sys

import av
import numpy as np
import pytest

from tests.support import needs
from tests.support.dumps import decoded
from v4lkit import Converter, CorruptFrame, Format, FormatError, Frame, convert, to_tensor
from v4lkit.pixels._decoders.video import VideoDecoder

pytestmark = pytest.mark.exhaustive

both = pytest.mark.parametrize("name", ["H264", "HEVC"])
SIZE = 320, 192


def encode(name, pictures, layout="yuv420p", **options):
    """One packet for each picture, with a key frame every four."""
    coder = av.CodecContext.create(name.lower(), "w")
    coder.width, coder.height = pictures[0].width, pictures[0].height
    coder.pix_fmt, coder.framerate, coder.thread_count = layout, 30, 1
    quiet = "log-level=none:pools=none:open-gop=0"
    usual = {"g": "4", "tune": "zerolatency", "preset": "ultrafast"}
    own = {"sc_threshold": "0"} if coder.name == "libx264" else {"x265-params": quiet}
    coder.options = usual | own | options
    packets = []
    for number, picture in enumerate(pictures):
        picture.pts = number
        packets += coder.encode(picture)
    return [bytes(each) for each in packets + coder.encode(None)]


@functools.cache
def clip(name, layout="yuv420p", **options):
    planes = np.fromfile(needs.data("clips/CiscoVT2people_320x192_12fps.yuv"), np.uint8)
    pictures = [av.VideoFrame.from_ndarray(x, "yuv420p") for x in planes.reshape(-1, 288, 320)]
    return encode(name, pictures, layout, **options)


def by_ffmpeg(folder, name, packets, layout="yuv420p"):
    path = folder / f"clip.{name.lower()}"
    path.write_bytes(b"".join(packets))
    return [bytes(frame) for frame in decoded(path, layout)]


@both
@pytest.mark.parametrize("layout", ["yuv420p", "yuv422p", "yuv444p", "yuv420p10le"])
def test_each_packet_gives_its_picture_at_once(tmp_path, name, layout, capfd):
    packets = clip(name, layout)
    converter = Converter(Format(name, *SIZE), layout)
    assert [converter(each).tobytes() for each in packets] == by_ffmpeg(
        tmp_path, name, packets, layout
    )
    assert capfd.readouterr().err == ""


@both
def test_joining_a_stream_waits_for_a_key_frame(tmp_path, name):
    packets, converter = clip(name), Converter(Format(name, *SIZE), "YUV420")
    for packet in packets[1:4]:
        with pytest.raises(CorruptFrame, match="no picture yet"):
            converter(packet)
    assert converter(packets[4]).tobytes() == by_ffmpeg(tmp_path, name, packets)[4]


@both
def test_convert_and_copies_share_no_state(name):
    fmt, packets = Format(name, *SIZE), clip(name)
    assert to_tensor(packets[0], fmt, (64, 64)).shape == (3, 64, 64)
    converter = Converter(fmt)
    assert np.array_equal(Frame(packets[0], fmt).to("RGB"), converter(packets[0]))
    for fresh in functools.partial(convert, fmt=fmt), pickle.loads(pickle.dumps(converter)):
        with pytest.raises(CorruptFrame, match="one Converter"):
            fresh(packets[1])


def test_reordered_pictures_come_late_and_stay_valid(tmp_path):
    packets = clip("H264", tune="psnr", bf="2", g="30")
    decoder = VideoDecoder(Format("H264", *SIZE))
    pictures = [picture for packet in packets for picture in decoder.decode(packet)]
    assert len(pictures) < len(packets)
    pictures += decoder.flush()
    del decoder
    converted = [convert(x.planes, x.format, "YUV420").tobytes() for x in pictures]
    assert converted == by_ffmpeg(tmp_path, "H264", packets)


@both
@pytest.mark.parametrize(
    ("stream", "stated", "red"),
    [
        ({}, {}, (81, 90, 240)),
        ({}, {"colorspace": "rec709"}, (63, 102, 240)),
        ({"colorspace": "bt709"}, {"matrix": "bt601"}, (63, 102, 240)),
        ({"colorspace": "smpte170m", "color_range": "pc"}, {}, (76, 85, 255)),
    ],
)
def test_colour_is_the_streams_or_else_the_formats(name, stream, stated, red):
    planes = np.repeat(np.array(red, np.uint8), [4096, 1024, 1024]).reshape(96, 64)
    packets = encode(name, [av.VideoFrame.from_ndarray(planes, "yuv420p")], **stream)
    rgb = convert(packets[0], Format(name, 64, 64, **stated))
    assert np.abs(rgb.astype(int) - (255, 0, 0)).max() <= 3


@both
@pytest.mark.parametrize("size", [(16, 16), (320, 180), (640, 480)])
def test_stream_of_another_size(name, size):
    with pytest.raises(CorruptFrame, match=f"{size[0]}x{size[1]}"):
        convert(clip(name)[0], Format(name, *size))


@pytest.mark.parametrize(
    ("name", "damaged"),
    [*itertools.product(["H264", "HEVC"], [b"", b"not video"]), ("H264", "cut short")],
)
def test_damage_is_an_error_until_the_next_key_frame(tmp_path, name, damaged):
    packets, converter = clip(name), Converter(Format(name, *SIZE), "YUV420")
    for packet in packets[:5]:
        converter(packet)
    for packet in packets[5][:1000] if damaged == "cut short" else damaged, *packets[6:8]:
        with pytest.raises(CorruptFrame):
            converter(packet)
    assert converter(packets[8]).tobytes() == by_ffmpeg(tmp_path, name, packets)[8]


def test_without_pyav_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(FormatError, match=r"v4lkit\[video\]"):
        Converter(Format("H264", *SIZE))

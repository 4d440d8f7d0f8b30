import asyncio
import dataclasses
import itertools
import re

import numpy as np
import pytest

from tests.support import linux
from tests.support.drivers import v4l2_ctl
from v4lkit import Device, DeviceError, FormatError, Unsupported
from v4lkit.v4l2.vbi import CaptionDecoder, Service, SlicedLine, TeletextDecoder, decode_wss

S_VIDEO = 2


@pytest.fixture
def video(vivid):
    with Device(vivid) as device:
        device.input = S_VIDEO
        device.standard = "PAL"
        yield device


@pytest.fixture
def vbi(video, vivid_vbi):
    with Device(vivid_vbi) as device:
        yield device.vbi


def frames(vbi, kind, count=300, **options):
    with getattr(vbi, kind)(**options) as stream:
        for frame in itertools.islice(stream, count):
            yield frame.slice() if kind == "raw" else frame


@pytest.mark.parametrize("standard", ["PAL", "NTSC"])
def test_raw_format_is_v4l2_ctls(video, vbi, vivid_vbi, standard):
    video.standard = standard
    fmt = vbi.get_raw_format()
    numbers = [int(n) for n in re.findall(r": (\d+)", v4l2_ctl(vivid_vbi, "--get-fmt-vbi"))]
    assert numbers == [
        fmt.sampling_rate,
        fmt.offset,
        fmt.samples_per_line,
        fmt.start[0],
        fmt.count[0],
        fmt.start[1],
        fmt.count[1],
    ]
    assert vbi.try_raw_format(dataclasses.replace(fmt, samples_per_line=9)) == fmt
    with vbi.raw() as stream:
        first, second = stream.read(), stream.read()
    assert (first.samples.shape, first.samples.dtype) == ((sum(fmt.count), 1440), np.uint8)
    assert (second.sequence >= first.sequence, second.timestamp > first.timestamp) == (True, True)


def test_negotiation(video, vbi, vivid_vbi):
    assert vbi.capabilities.services == Service.TELETEXT_B | Service.WSS_625
    assert vbi.capabilities.lines[0, 23] == Service.WSS_625
    granted = vbi.set_sliced_format(Service.WSS_625 | Service.VPS)
    assert (granted.services, vbi.get_sliced_format()) == (Service.WSS_625, granted)
    assert re.search(r"Service Set\s*: wss\s*\n", v4l2_ctl(vivid_vbi, "--get-fmt-sliced-vbi"))
    assert vbi.try_sliced_format("teletext_b").services == Service.TELETEXT_B
    assert vbi.get_sliced_format() == granted
    with pytest.raises(Unsupported, match="it has: teletext_b, wss_625"):
        vbi.sliced(Service.CAPTION_525)
    with pytest.raises(FormatError, match=r"no \(field, line\)"):
        vbi.set_sliced_format({(0, 24): Service.VPS})
    with vbi.sliced(Service.WSS_625) as stream:
        assert [each.service for each in stream.read()] == [Service.WSS_625]
    video.standard = "NTSC"
    assert vbi.capabilities.lines == {(0, 21): Service.CAPTION_525, (1, 21): Service.CAPTION_525}


@pytest.mark.parametrize("kind", ["raw", "sliced"])
def test_captions(video, vbi, kind):
    video.standard = "NTSC"
    # The greeting takes the first eight frames, and a busy vivid skips some.
    for _ in range(20):
        decoder = CaptionDecoder()
        texts = list(map(decoder.feed, frames(vbi, kind, 8)))
        assert decoder.errors == 0
        if "Hello world!" in texts:
            break
    assert texts[-1] == "Hello world!"


@pytest.mark.parametrize("kind", ["raw", "sliced"])
def test_wss_and_teletext(video, vbi, kind):
    video.controls["standard_aspect_ratio"].value = "16x9 Anamorphic"
    decoder, lines = TeletextDecoder(), []
    for frame in frames(vbi, kind):
        lines += frame
        if decoder.feed(frame) and len(decoder.pages) > 1:
            break
    shapes = {decode_wss(each).layout for each in lines if each.service == Service.WSS_625}
    assert shapes == {"anamorphic"}
    for number, page in decoder.pages.items():
        assert 0x100 <= number <= 0x159
        assert f"Page: {number:x} Row: 03" in page.rows[3]
    assert (len(decoder.pages), decoder.errors) == (2, 0)


def test_asyncio_and_damaged_frames(video, vbi, vivid_vbi):
    async def main():
        with vbi.sliced() as stream:
            v4l2_ctl(vivid_vbi, "--set-ctrl=inject_v4l2_buf_flag_error=1")
            async for frame in stream:
                assert frame.lines
                if stream.corrupt or frame.sequence > 200:
                    return stream.corrupt

    assert asyncio.run(main()) == 1


def test_sliced_output_comes_back(video, vbi, vivid_output, vivid_vbi_output):
    linux.loop_video(video)
    sent = SlicedLine(Service.WSS_625, 0, 23, b"\x1b\x09")
    with Device(vivid_output) as screen, Device(vivid_vbi_output) as device:
        screen.standard = "PAL"
        screen.set_format(video.get_format())
        with (
            screen.stream() as picture,
            video.stream(),
            device.vbi.sliced() as out,
            vbi.sliced(Service.WSS_625) as back,
        ):
            for _ in range(3):
                picture.write(bytes(picture.buffer_sizes[0]))
            for _ in range(100):
                out.write([sent, SlicedLine(Service.TELETEXT_B, 0, 7, bytes(42))])
                if sent in back.read():
                    break
            else:
                pytest.fail("the line did not come back")
            for wrong in ([sent, sent], [dataclasses.replace(sent, line=22)]):
                with pytest.raises(FormatError, match=r"once on each of \[\(0, 23\)\]"):
                    out.write(wrong)
    linux.loop_video(video, False)


def test_raw_output(vivid_vbi_output):
    with Device(vivid_vbi_output) as device, device.vbi.raw() as stream:
        for _ in range(3):
            stream.write(np.zeros(stream.format.shape, np.uint8))
        stream.drain()
        with pytest.raises(FormatError, match="uint8"):
            stream.write(np.zeros(stream.format.shape))


def test_where_there_is_no_vbi(video, vbi):
    with pytest.raises(Unsupported, match="no vbi_capture"):
        video.vbi.raw()
    video.input = 0
    with pytest.raises(DeviceError, match="not a webcam"):
        vbi.raw()

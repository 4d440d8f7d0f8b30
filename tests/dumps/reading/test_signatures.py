"""Files that wrap raw frames, and files that are not frames at all."""

import io
import struct
import tarfile
import zipfile

import numpy as np
import pytest
from PIL import Image

from tests.support.dumps import Pipe, contents, ffmpeg, noise
from v4lkit import Dump, Format, FormatError, Frame, guess

pytestmark = pytest.mark.filterwarnings("error")

GREY = Format("GREY", 64, 48)
PIXELS = noise(64 * 48)


def jpeg(data=PIXELS):
    file = io.BytesIO()
    Image.frombytes("L", (64, 48), data).save(file, "JPEG")
    return file.getvalue()


def with_headers(*frames):
    return b"".join(
        b"rdhV" + b"".join(struct.pack(">I", len(plane)) + plane for plane in planes)
        for planes in frames
    )


@pytest.mark.parametrize("wrap", [bytes, Pipe])
def test_stream_to_hdr(wrap):
    frames = [noise(64 * 48, seed) for seed in range(3)]
    data = with_headers(*([each + bytes(1024)] for each in frames))
    assert contents(Dump(wrap(data), GREY)) == frames
    planes = with_headers(*([each + bytes(1024), each[:1536]] for each in frames))
    dump = Dump(wrap(planes), "NV12M", size=(64, 48))
    assert [each.planes[1].tobytes() for each in dump] == [each[:1536] for each in frames]
    dump = Dump(wrap(with_headers([jpeg()], [jpeg(frames[1])])))
    assert (str(dump.format), contents(dump)) == ("MJPEG 64x48", [jpeg(), jpeg(frames[1])])
    with pytest.warns(UserWarning, match="cut short"):
        assert contents(Dump(wrap(data[:-2000]), GREY)) == frames[:2]


def test_stream_to_hdr_with_a_format_that_is_missing_or_wrong():
    data = with_headers([bytes(640 * 48)])
    with pytest.raises(FormatError, match="stream-to-hdr`, with frames of 30,720 bytes"):
        Dump(data)
    with pytest.raises(FormatError, match="rows of 640 bytes"):
        Dump(data, "GREY", size=(520, 48))
    with pytest.raises(FormatError, match="no mark at byte 30,728"):
        contents(Dump(data + bytes(99), "GREY", size=(640, 48)))
    with pytest.raises(FormatError, match="the limit"):
        Dump(b"rdhV\xff\xff\xff\xff", GREY)


def broadcom_block(samples, order):
    """As raspiraw's raw_header.h lays it out: 10-bit MIPI rows, padded to 32 bytes and 16 rows."""
    height, width = samples.shape
    four = samples.reshape(height, -1, 4)
    low = sum((four[..., n] & 3) << 2 * n for n in range(4))
    rows = np.dstack([four >> 2, low]).astype(np.uint8).reshape(height, -1)
    mode = struct.pack("<32s4H6I2H2B", b"mode", width, height, 0, 0, *[0] * 6, 0, 33, order, 3)
    header = (b"BRCM".ljust(176, b"\0") + mode).ljust(32768, b"\0")
    return header + np.pad(rows, ((0, -height % 16), (0, -rows.shape[1] % 32))).tobytes()


def test_raspberry_pi_jpeg_with_raw_data(tmp_path):
    samples = np.random.default_rng(0).integers(0, 1024, (40, 64))
    block, path = broadcom_block(samples, 2), tmp_path / "photo.jpg"
    path.write_bytes(jpeg() + b"@" + block)
    stated = {
        "size": (64, 40),
        "strides": 96,
        "header": len(jpeg()) + 1 + 32768,
        "frame_size": 96 * 48,
    }
    for dump in Dump(path), Dump(block), Dump(path, "SBGGR10P", **stated):
        [frame] = dump
        assert str(frame.format) == "SBGGR10P 64x40"
        np.testing.assert_array_equal(frame.samples(), samples)
    assert Dump(path, "SGBRG10P").format == Format("SGBRG10P", 64, 40, strides=96)
    assert Dump(path, "JPEG")[0].tobytes() == jpeg()
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.warns(UserWarning, match=r"cut short\. The JPEG picture is read in its place"):
        assert contents(Dump(path)) == [jpeg()]


def test_a_blank_broadcom_header_is_known_by_the_sensors_size():
    dump = Dump(jpeg() + b"BRCM".ljust(32768 + 1952 * 3264, b"\0"))
    assert dump.format == Format("SGBRG10P", 2592, 1944, strides=3264)


@pytest.mark.parametrize("gap", [b"", bytes(300)])
def test_jpeg_frames_that_lack_only_their_end_marker(gap):
    with pytest.warns(UserWarning, match="lack their end marker") as told:
        got = [each.to("GRAY") for each in Dump((jpeg()[:-2] + gap) * 3)]
    wanted = Frame(jpeg(), Format("MJPEG", 64, 48)).to("GRAY")
    np.testing.assert_array_equal(got, [wanted] * 3)
    assert len(told) == 1
    with pytest.warns(UserWarning, match="skipping damaged"):
        assert contents(Dump(jpeg()[:-100] + gap + jpeg())) == [jpeg()]


def test_the_bytes_decide_between_jpeg_and_a_stated_layout(tmp_path):
    (tmp_path / "a.jpg").write_bytes(pixels := b"\xff\xd8\xff" + PIXELS[3:])
    assert contents(Dump(tmp_path / "a.jpg", GREY)) == [pixels]
    with pytest.raises(FormatError, match="holds MJPEG 64x48"):
        Dump(jpeg() * 5, GREY)


def archives():
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as file:
        file.writestr("a.raw", PIXELS)
    with tarfile.open(fileobj=(tarred := io.BytesIO()), mode="w") as file:
        file.addfile(tarfile.TarInfo("a.raw"))
    return zipped.getvalue(), tarred.getvalue()


def test_other_files_are_never_taken_for_raw_frames():
    source = ("-f", "lavfi", "-i", "testsrc2=s=64x48", "-frames:v", 5, "-f")
    for data in [*archives(), *(ffmpeg(*source, kind, "-") for kind in ("mpegts", "flv", "vob"))]:
        assert guess(data) == []
        with pytest.raises(FormatError, match=r"does not read\. Try"):
            Dump(data, GREY)
        assert len(Dump(data[:512], "GREY", size=(16, 16), frame_size=256)) == 2


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{each:02x}\r\n" for each in PIXELS).encode(),
        "".join(f"0x{each:02X}, " for each in PIXELS).encode("utf-16"),
        "".join(f"{each},{each}\n" for each in PIXELS).encode("utf-8-sig"),
        PIXELS.hex().encode(),
        b"version https://git-lfs.github.com/spec/v1\noid sha256:0123\nsize 3072\n",
    ],
    ids=range(5),
)
def test_text_is_called_text(text):
    for origin in text, Pipe(text * 50, 1 << 20):
        with pytest.raises(FormatError, match="is text"):
            contents(Dump(origin, GREY))


def test_pixels_with_printable_values_are_pixels():
    for low, high in (48, 58), (32, 127), (97, 103), (9, 11), (71, 72):
        data = np.random.default_rng(0).integers(low, high, 64 * 48, np.uint8).tobytes()
        assert contents(Dump(data, GREY)) == [data]


def test_a_flat_colour_is_no_transport_stream():
    assert len(Dump(b"G\0\x11\xff" * 64 * 48, "RGBA", size=(64, 48))) == 1

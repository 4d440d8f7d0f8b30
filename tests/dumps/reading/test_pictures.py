"""Picture files and .npy as dumps."""

import gzip
import io
import os
import pickle
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageOps

from tests.support.dumps import Pipe, contents, ffmpeg
from v4lkit import Dump, FormatError, save

pytestmark = pytest.mark.filterwarnings("error")

DEEP = np.random.default_rng(0).integers(0, 1 << 16, (3, 7, 9, 3), np.uint16)
SHALLOW = (DEEP >> 8).astype(np.uint8)
PICTURES = {
    "rgb24": SHALLOW[0],
    "gray": SHALLOW[0, ..., 0],
    "rgb48le": DEEP[0],
    "gray16le": DEEP[0, ..., 0],
}


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def pillow(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


@pytest.mark.parametrize("pix_fmt", PICTURES)
def test_files_from_ffmpeg_keep_every_bit(tmp_path, pix_fmt):
    picture = PICTURES[pix_fmt]
    names = ["a.png", "a.ppm" if picture.ndim == 3 else "a.pgm", "packbits.tiff", "raw.tiff"]
    outputs = [tmp_path / name for name in names]
    source = ["-f", "rawvideo", "-pix_fmt", pix_fmt, "-s", "9x7", "-i", "-"]
    ffmpeg(*source, *outputs[:3], "-compression_algo", "raw", outputs[3], stdin=picture.tobytes())
    for path in outputs:
        for origin in (path, Pipe(path.read_bytes()), gzip.compress(path.read_bytes())):
            [frame] = Dump(origin)
            np.testing.assert_array_equal(frame.samples(), picture, path.name)
        assert contents(pickle.loads(pickle.dumps(Dump(path)))) == [picture.tobytes()]


def test_palettes_and_pages():
    pages = [Image.fromarray(each) for each in SHALLOW]
    dump = Dump(pillow(pages[0], "tiff", save_all=True, append_images=pages[1:]))
    assert contents(dump[::-1]) == [each.tobytes() for each in SHALLOW[::-1]]
    indexed = pages[0].quantize(16)
    for kind in ("png", "gif", "bmp"):
        assert contents(Dump(pillow(indexed, kind))) == [indexed.convert("RGB").tobytes()]


def test_gray_picture_read_as_a_mosaic():
    mosaic = DEEP[0, ..., 0] >> 4
    for data in (pillow(Image.fromarray(mosaic), "png"), npy(mosaic.astype(">u2"))):
        [frame] = Dump(data, "SRGGB12")
        assert frame.format.pixel_format.name == "SRGGB12"
        np.testing.assert_array_equal(frame.samples(), mosaic)
        with pytest.raises(FormatError, match="cannot be read as SRGGB8"):
            Dump(data, "SRGGB8")


@pytest.mark.parametrize(
    ("data", "name", "frames"),
    [
        (b"P5 # a comment\n2 1\n1023\n\x03\xff\x00\x01", "Y10", [[1023, 1]]),
        (b"P5\n2 1\n100\n\x64\x14", "GREY", [[255, 51]]),
        (b"P5\r\n2 1\r\n255\r\n\x0a\x07", "GREY", [[10, 7]]),
        (b"P5\n2 1\n255\n\x20\x02P5\n2 1\n255\n\x03\x04\n", "GREY", [[32, 2], [3, 4]]),
        (b"P2\n2 1\n255\n5 6\n", "GREY", [[5, 6]]),
    ],
)
def test_pgm(data, name, frames):
    dump = Dump(data)
    assert dump.format.pixel_format.name == name
    assert [frame.samples()[0].tolist() for frame in dump] == frames


@pytest.mark.parametrize("wrap", [bytes, Pipe])
@pytest.mark.parametrize(
    ("array", "stacked"),
    [
        (SHALLOW, True),
        (DEEP, True),
        (DEEP[..., 0].astype(">u2"), True),
        (np.asfortranarray(SHALLOW), True),
        (SHALLOW[0], False),
        (SHALLOW[0, ..., 0].T, False),
    ],
)
def test_npy(array, stacked, wrap):
    frames = [frame.samples() for frame in Dump(wrap(npy(array)))]
    np.testing.assert_array_equal(frames, array if stacked else [array])


def test_npy_of_raw_bytes():
    array = np.arange(48, dtype=np.uint8).reshape(2, 6, 4)
    assert contents(Dump(npy(array), "NV12", size=(4, 4))) == [each.tobytes() for each in array]


def test_npy_cut_short():
    with pytest.warns(UserWarning, match="cut short"):
        assert len(Dump(npy(SHALLOW)[:-5])) == 2


def png_claiming(width, height):
    data = pillow(Image.new("L", (1, 1)), "png")
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (png_claiming(100_000, 100_000), "claims too many pixels"),
        (b"P6\n32000 32000\n255\n", "claims frames"),
        (npy(SHALLOW).replace(b"(3, 7, 9, 3), }" + b" " * 8, b"(3, 32000, 32000, 3), }"), "claims"),
        (pillow(Image.fromarray(SHALLOW[0]), "png")[:100], "damaged"),
        (b"II*\0" + bytes(100), "damaged"),
        (b"P5\n2 2\n255\nabc", "no whole frame"),
        (b"P5\n2 2\n0\nabcd", "damaged"),
        (npy(np.zeros((4, 4))), "float64"),
        (npy(np.array([[{}]])), "object"),
        (npy(np.zeros(9, np.uint8)), r"shape \(9,\)"),
        (npy(np.zeros((0, 4, 4), np.uint8)), "no frames"),
        (npy(SHALLOW)[:40], "damaged .npy header"),
    ],
    ids=range(12),
)
def test_bad_files(data, message):
    with pytest.raises(FormatError, match=message):
        Dump(data)


def test_rare_forms_with_more_than_8_bits_keep_their_samples(tmp_path):
    gray, color = DEEP[0, ..., 0], DEEP[0]
    source = ["-f", "rawvideo", "-pix_fmt", "ya16le", "-s", "9x7", "-i", "-"]
    ffmpeg(*source, tmp_path / "a.png", stdin=np.dstack([gray, ~gray]).tobytes())
    black_is_zero, white_is_zero = (struct.pack("<HHIH", 262, 3, 1, each) for each in (1, 0))
    tiff = pillow(Image.fromarray(gray), "tiff").replace(black_is_zero, white_is_zero)
    text = b"P3 9 7 65535\r\n# a comment\r\n" + " ".join(map(str, color.ravel())).encode()
    ten_bits = b"P6 9 7 1023\n" + (color >> 6).astype(">u2").tobytes()
    for data, wanted in (
        (tmp_path / "a.png", gray),
        (tiff, ~gray),
        (text, color),
        (ten_bits, color >> 6),
    ):
        np.testing.assert_array_equal(Dump(data)[0].samples(), wanted)
    assert np.abs(Dump(ten_bits)[0].to("RGB48") - color.astype(int)).max() <= 64


def test_an_odd_maximum_is_scaled_with_a_warning_unless_the_format_is_stated():
    data = b"P5 2 1 4000\n" + struct.pack(">2H", 4000, 7)
    with pytest.warns(UserWarning, match="scaled from 0..4000"):
        assert Dump(data)[0].samples().tolist() == [[65535, 115]]
    assert Dump(data, "Y12")[0].samples().tolist() == [[4000, 7]]


@pytest.mark.parametrize("kind", ["jpeg", "png", "tiff"])
@pytest.mark.parametrize("orientation", range(2, 9))
def test_exif_orientation_is_followed(tmp_path, kind, orientation):
    image, exif = Image.fromarray(SHALLOW[0]), Image.Exif()
    exif[274] = orientation
    image.save(path := tmp_path / f"a.{kind}", exif=exif)
    with Image.open(io.BytesIO(path.read_bytes())) as stored:
        upright = np.asarray(ImageOps.exif_transpose(stored))
    assert upright.shape[:2] == ((9, 7) if orientation > 4 else (7, 9))
    np.testing.assert_array_equal(Dump(path)[0].to("RGB"), upright)


def test_forms_that_would_be_read_roughly_are_refused():
    chunky, planar = (struct.pack("<HHIH", 284, 3, 1, each) for each in (1, 2))
    file = io.BytesIO()
    save(file, DEEP[0], kind="tiff")
    with pytest.raises(FormatError, match="16-bit planes"):
        Dump(file.getvalue().replace(chunky, planar))
    with pytest.raises(FormatError, match="two channels"):
        Dump(npy(SHALLOW[0, ..., :2]))
    with pytest.raises(FormatError, match="not its 2 samples"):
        Dump(b"P2 2 1 255 1 2 3")[0]


def test_a_compressed_stack_is_read_once(tmp_path, monkeypatch):
    pages = [Image.fromarray(DEEP[n % 3, ..., 0]) for n in range(60)]
    data = pillow(pages[0], "tiff", save_all=True, append_images=pages[1:], compression="tiff_lzw")
    (tmp_path / "a.tif").write_bytes(data)
    taken, pread = [], os.pread
    monkeypatch.setattr(os, "pread", lambda *given: taken.append(given[1]) or pread(*given))
    for origin in tmp_path / "a.tif", gzip.compress(data):
        assert contents(Dump(origin)) == [page.tobytes() for page in pages]
    assert sum(taken) < 3 * len(data)

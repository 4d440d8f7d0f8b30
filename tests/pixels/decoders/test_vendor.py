"""The formats of old USB webcams, with libv4lconvert as a black box."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.support import needs
from v4lkit import Converter, CorruptFrame, Format, FormatError, Frame, convert, pixel_formats
from v4lkit.pixels._decoders.vendor import libv4lconvert
from v4lkit.pixels._decoders.vendor.libv4lconvert import Libv4lconvert

pytestmark = pytest.mark.exhaustive

CODED = [each.name for each in pixel_formats() if each.decoder == "libv4lconvert"]
WIDTH, HEIGHT = SIZE = 160, 128
COLOR = 200, 120, 40


@pytest.fixture(scope="module", autouse=True)
def _installed():
    try:
        Converter(Format("PAC207", *SIZE))
    except FormatError as error:
        needs.missing(str(error))


def noise(count, seed=0):
    return np.random.default_rng(seed).integers(0, 256, count, np.uint8)


def theirs(data, fmt, to):
    return Libv4lconvert(fmt, Format(to, *fmt.size)).convert(data)


@pytest.mark.parametrize("size", [(16, 16), (176, 144), (320, 240)])
@pytest.mark.parametrize(
    "name", ["SPCA501", "SPCA505", "SPCA508", "SN9C20X_I420", "CIT_YYVYUY", "KONICA420", "M420"]
)
def test_yuv_reorderings(name, size):
    fmt, plain = Format(name, *size), Format("YUV420", *size)
    data = noise(plain.nbytes)
    planes = theirs(data, fmt, "YUV420")
    assert np.array_equal(convert(data, fmt, plain), planes)
    assert np.array_equal(convert(planes, plain, fmt), data)


def test_stv0680():
    fmt, plain = Format("STV0680", *SIZE), Format("SRGGB8", *SIZE)
    data = noise(fmt.nbytes)
    mosaic = Frame(data, fmt).samples().ravel()
    assert np.array_equal(theirs(data, fmt, "RGB24"), theirs(mosaic, plain, "RGB24"))
    assert np.array_equal(convert(data, fmt), convert(mosaic, plain))
    assert np.array_equal(convert(mosaic, plain, fmt), data)


def pac207(color=COLOR):
    """Rows of BGGR, each after the header that says it is not compressed."""
    red, green, blue = color
    rows = [b"\x0f\xf0" + bytes(pair) * (WIDTH // 2) for pair in [(blue, green), (green, red)]]
    return b"".join(rows) * (HEIGHT // 2)


def sn9c10x():
    """The first two pixels of the first two rows are plain; a zero bit then means no change."""
    red, green, blue = COLOR
    starts = [f"{blue:08b}{green:08b}", f"{green:08b}{red:08b}"]
    bits = "".join(start + "0" * (WIDTH - 2) for start in starts) + "0" * WIDTH * (HEIGHT - 2)
    return int(bits + "0" * (-len(bits) % 8), 2).to_bytes(-(-len(bits) // 8), "big")


def test_a_picture_and_the_options_after_it():
    fmt, out = Format("PAC207", *SIZE), np.empty((30, 40, 3), np.uint8)
    assert (convert(pac207(), fmt) == COLOR).all()
    assert convert(pac207(), fmt, "BGR", size=(40, 30), out=out) is out
    assert (out == COLOR[::-1]).all()


def test_a_decoder_that_is_told_no_length():
    data = sn9c10x()
    converter = Converter(Format("SN9C10X", *SIZE))
    assert (converter(data) == COLOR).all()
    with pytest.raises(CorruptFrame, match="cut short"):
        converter(data[: len(data) // 2])


def test_a_frame_cut_short():
    with pytest.raises(CorruptFrame, match=r"libv4lconvert cannot decode .* PAC207 160x128: .*pac"):
        convert(pac207()[:5000], Format("PAC207", *SIZE))


@pytest.mark.parametrize("name", CODED)
def test_noise_is_a_picture_or_an_error_and_prints_nothing(name, capfd):
    converter = Converter(Format(name, *SIZE))
    for length in 1, 100, 3000, 40_000:
        try:
            assert converter(noise(length, length)).shape == (HEIGHT, WIDTH, 3)
        except CorruptFrame as error:
            assert name in str(error) and "nknown src format" not in str(error)
    for data in b"", bytes(10_000_000):
        with pytest.raises(CorruptFrame, match="bytes long"):
            converter(data)
    assert capfd.readouterr() == ("", "")


def test_a_decoder_that_exits_takes_only_its_own_process():
    def frame(strip):
        header = bytes([0, 0, 0, 50, HEIGHT // 8, WIDTH // 8]).ljust(16, b"\0")
        return header + (strip.ljust(510, b"\0") + b"\xff\xd9") * (WIDTH // 16)

    converter = Converter(Format("JL2005BCD", *SIZE))
    before = converter(frame(b""))
    with pytest.raises(CorruptFrame, match="its process ended"):
        converter(frame(b"\0\0\xff\xc5"))
    assert np.array_equal(converter(frame(b"")), before)


def test_calls_from_many_threads_do_not_mix():
    converter = Converter(Format("PAC207", *SIZE))
    colors = [(n, 2 * n, 3 * n) for n in range(40)]
    with ThreadPoolExecutor(4) as pool:
        pictures = pool.map(converter, map(pac207, colors))
    assert all((picture == color).all() for picture, color in zip(pictures, colors, strict=True))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_its_own_helper_and_none_is_left():
    library = Libv4lconvert(Format("PAC207", *SIZE), Format("RGB24", *SIZE))
    data, helper = np.frombuffer(pac207(), np.uint8), library._helper._process.pid
    if not (child := os.fork()):
        status = 1
        try:
            is_right = tuple(library.convert(data)[:3]) == COLOR
            status = int(not is_right or library._helper._process.pid == helper)
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0
    assert tuple(library.convert(data)[:3]) == COLOR
    assert library._helper._process.pid == helper
    del library
    with pytest.raises(ProcessLookupError):
        os.kill(helper, 0)


@pytest.mark.parametrize(
    ("name", "size"),
    [("SPCA561", (1280, 1024)), ("CPIA1", (640, 480)), ("JPGL", (33, 32)), ("SQ905C", (2, 2))],
)
def test_sizes_that_no_such_camera_has(name, size):
    with pytest.raises(FormatError, match="sides must be even, from 16x16"):
        Converter(Format(name, *size))


def test_without_the_library_the_error_names_the_package(monkeypatch):
    monkeypatch.setattr(libv4lconvert, "_SONAME", "libv4lconvert.so.absent")
    with pytest.raises(FormatError, match="libv4lconvert0 on Debian"):
        Converter(Format("PAC207", *SIZE))

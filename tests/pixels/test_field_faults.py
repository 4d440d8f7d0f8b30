"""Frames as boards and drivers really deliver them, and dumps of a photograph."""

import numpy as np
import pytest

from tests.pixels.cases import noise
from tests.support import needs
from v4lkit import CorruptFrame, Format, FormatError, Frame, PixelFormat, convert
from v4lkit.pixels._formats.v4l2_fields import format_from_driver


def complaint(nbytes, fmt):
    with pytest.raises(FormatError) as caught:
        convert(bytes(nbytes), fmt)
    return str(caught.value)


def padded(plane, rows, stride):
    height, width = plane.shape
    return np.pad(plane, ((0, rows - height), (0, stride - width)), constant_values=77).tobytes()


def reported(name, *size, **integers):
    return format_from_driver(PixelFormat.find(name).code, *size, **integers)


def test_raspberry_pi_rows_of_3296_bytes():
    plain = Format("YUV420", 3280, 2464)
    planes = Frame(np.resize(noise(Format("GRAY", 1009, 1)), plain.nbytes), plain).planes
    data = padded(planes[0], 2464, 3296) + b"".join(padded(x, 1232, 1648) for x in planes[1:])
    assert complaint(len(data), plain) == (
        "The buffer holds 12,182,016 bytes; YUV420 3280x2464 needs 12,122,880. "
        "It fits a padded layout: pass align=32 for rows of 3,296 bytes."
    )
    corner = {"crop": (3000, 2400, 280, 64)}
    for fmt in (plain.replace(strides=3296), plain.replace(align=32)):
        assert fmt.offsets[1] == 8_121_344
        assert np.array_equal(convert(data, fmt, **corner), convert(planes, plain, **corner))


def test_jetson_rows_of_832_bytes():
    samples = np.random.default_rng(0).integers(0, 1024, (400, 400), np.uint16)
    data = padded(samples, 400, 416)
    assert len(data) == 332_800
    assert "pass align=64 for rows of 832 bytes" in complaint(len(data), Format("Y10", 400, 400))
    assert np.array_equal(Frame(data, Format("Y10", 400, 400, align=64)).samples(), samples)


def test_rockchip_chroma_after_1088_rows():
    plain = Format("NV12", 1920, 1080)
    luma, chroma = np.split(noise(plain).reshape(-1, 1920), [1080])
    for chroma_rows in (544, 540):
        data = padded(luma, 1088, 1920) + padded(chroma, chroma_rows, 1920)
        assert complaint(len(data), plain) == (
            f"The buffer holds {len(data):,} bytes; NV12 1920x1080 needs 3,110,400. "
            "It fits a padded layout: pass offsets=(0, 2088960) for 1920x1088."
        )
        found = convert(data, plain.replace(offsets=(0, 2088960)))
        assert np.array_equal(found, convert((luma, chroma), plain))


def test_rows_below_a_single_plane():
    plain = Format("YUYV", 1920, 1080)
    assert complaint(3840 * 1088, plain).endswith("pass offsets=(0,) for 1920x1088.")
    assert convert(bytes(3840 * 1088), plain.replace(offsets=(0,))).shape == (1080, 1920, 3)
    assert "align=256 for 1366x768 with rows of 2,816 bytes" in complaint(
        2816 * 768, Format("YUYV", 1366, 766)
    )


def test_several_frames_are_not_taken_for_padding():
    assert "That is 3 frames: read them with v4lkit.Dump." in complaint(
        3 * 460_800, Format("NV12", 640, 480)
    )


def test_mipi_raw10_rows_of_1632_bytes():
    rows = np.random.default_rng(0).integers(0, 256, (972, 1632), np.uint8)
    rows[0, :5] = 0x12, 0x34, 0x56, 0xFF, 0b11_10_00_01
    assert "pass align=32 for rows of 1,632 bytes" in complaint(
        rows.size, Format("pBAA", 1296, 972)
    )
    samples = Frame(rows, Format("SBGGR10P", 1296, 972, strides=1632)).samples()
    assert samples[0, :4].tolist() == [0x12 * 4 + 1, 0x34 * 4, 0x56 * 4 + 2, 1023]
    groups = rows[:, :1620].reshape(972, 324, 5).astype(np.uint16)
    exact = groups[..., :4] << 2 | groups[..., 4:] >> np.arange(0, 8, 2) & 3
    assert np.array_equal(samples, exact.reshape(972, 1296))


def test_ten_bits_at_the_top_or_at_the_bottom():
    samples, fmt = np.array([[0, 1, 341, 1023]], np.uint16), Format("Y10", 4, 1)
    assert convert(samples, fmt, "GRAY").tolist() == [[0, 0, 85, 255]]
    assert convert(samples << 6, fmt.replace(shift=6), "GRAY").tolist() == [[0, 0, 85, 255]]
    assert convert(samples << 6, fmt, "GRAY").tolist() == [[0, 16, 255, 255]]


def test_a_thermal_frame_as_one_row_of_bytes():
    fmt = Format("Y16 ", 640, 512)
    row = noise(fmt).reshape(1, -1)
    for found in (convert(row, fmt, "Y16"), np.asarray(Frame(row, fmt))):
        assert (found.shape, found.dtype) == ((512, 640), np.uint16)
        assert found.tobytes() == row.tobytes()


def test_the_drivers_colour_is_followed():
    for report, red in [
        ({"colorspace": 3}, [63, 102, 63, 240]),
        ({"quantization": 1}, [76, 85, 76, 255]),
    ]:
        found = convert(bytes(red), reported("YUYV", 2, 1, **report))
        assert abs(found.astype(int) - [255, 0, 0]).max() <= 1


@pytest.mark.parametrize("bytesperline", [(), (0,), (64,), (128,)])
def test_a_drivers_large_buffer_and_missing_stride(bytesperline):
    plain = Format("YUYV", 64, 4)
    data = noise(plain).tobytes()
    fmt = reported("YUYV", 64, 4, bytesperline=bytesperline)
    assert np.array_equal(convert(data + bytes(3584), fmt), convert(data, plain))


def test_a_short_buffer():
    with pytest.raises(CorruptFrame) as caught:
        convert(bytes(614_000), reported("YUYV", 640, 480))
    assert str(caught.value) == (
        "The buffer holds 614,000 bytes; YUYV 640x480 needs 614,400. "
        "It is cut short, or the format is wrong."
    )


def photo(name):
    return needs.data(f"photo/{name}_1000_750").read_bytes()


def psnr(found, expected):
    return 10 * np.log10(255**2 / np.mean(np.subtract(found, expected, dtype=np.float32) ** 2))


@pytest.mark.parametrize(
    ("name", "keywords", "least"),
    [
        ("YUY2", {}, 41),
        ("UYVY", {}, 41),
        ("NV12", {}, 48),
        ("I420", {}, 48),
        ("YV12", {}, 48),
        ("RGB565", {}, 36),
        ("RGGB", {}, 35),
        ("RG10", {"byteorder": "big"}, 35),
    ],
)
def test_the_dumps_of_a_photograph(name, keywords, least):
    reference = np.frombuffer(photo("RGB24"), np.uint8).reshape(750, 1000, 3)
    assert psnr(convert(photo(name), Format(name, 1000, 750, **keywords)), reference) > least


@pytest.mark.parametrize(
    ("name", "least"), [("GRAY", 48), ("YUY2", 46), ("NV12", 50), ("YV12", 50)]
)
def test_the_photograph_converts_to_its_dumps(name, least):
    found = convert(photo("RGB24"), Format("RGB", 1000, 750), name).ravel()
    assert psnr(found, np.frombuffer(photo(name), np.uint8)) > least

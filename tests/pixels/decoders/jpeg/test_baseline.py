"""Our decoder against Pillow's libjpeg-turbo, on every kind of frame that it takes."""

import io
import tracemalloc

import numpy as np
import pytest
from PIL import Image

from tests.support.guard import guarded
from tests.support.jpeg_writer import SAMPLINGS, TABLES, extreme, written
from tests.support.jpegs import (
    END,
    before_each_restart,
    by_pillow,
    encoded,
    photo,
    restarts,
    scan_start,
    webcam,
)
from v4lkit import Converter, CorruptFrame, Format, convert
from v4lkit.pixels._decoders.jpeg import rare
from v4lkit.pixels._decoders.jpeg.markers import dimensions


@pytest.fixture(autouse=True)
def _without_pillow(monkeypatch):
    monkeypatch.delattr(rare, "decode")


def decoded(data, to="RGB", **options):
    """Between guard pages."""
    converter = Converter(Format("MJPEG", *dimensions(data)), to, **options)
    coded = guarded(np.frombuffer(data, np.uint8))
    return converter(coded, out=guarded(~converter(coded)))


def with_size(data, width, height):
    at = data.index(b"\xff\xc1") + 5
    return data[:at] + height.to_bytes(2, "big") + width.to_bytes(2, "big") + data[at + 4 :]


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("interval", [0, 2])
def test_every_sampling_at_every_scale(sampling, interval):
    data = written(203, 41, sampling, interval=interval)
    for threads in 1, 3:
        assert np.array_equal(decoded(data, threads=threads), by_pillow(data))
    for shrink in 2, 4, 8:
        width, height = 200 // shrink, 40 // shrink
        small = decoded(data, crop=(0, 0, 200, 40), size=(width, height))
        assert np.array_equal(small, by_pillow(data, shrink)[:height, :width])


@pytest.mark.parametrize("sampling", ["4:2:2", "4:2:0", "4:4:0"])
def test_sizes_around_the_edges_of_blocks_and_vectors(sampling):
    for size in (1, 1), (2, 3), (4, 17), (5, 2), (63, 9), (64, 16), (65, 1), (66, 2), (129, 3):
        data = written(*size, sampling)
        assert np.array_equal(decoded(data), by_pillow(data)), size


@pytest.mark.parametrize("tables", TABLES)
@pytest.mark.parametrize("oddity", [{}, {"padding": "0"}, {"overruns": True}], ids=str)
def test_odd_tables_and_encoders(tables, oddity):
    for interval in 0, 5:
        data = written(250, 64, "4:2:0", interval=interval, tables=tables, **oddity)
        assert np.array_equal(decoded(data), by_pillow(data))


@pytest.mark.exhaustive
@pytest.mark.parametrize("level", ["scalar", "avx512"])
@pytest.mark.parametrize("interval", [0, 1, 7, 80, 333, 700, 5000])
def test_large_frames_with_any_interval(monkeypatch, level, interval):
    monkeypatch.setenv("V4LKIT_SIMD", level)
    image = photo(1280, 720).copy()
    image.paste((30, 90, 200), (0, 200, 1280, 450))  # Blind starts may never fall into step here.
    for sampling, quality in ("4:2:2", 97), ("4:2:0", 30):
        data = encoded(image, quality=quality, subsampling=sampling, restart_marker_blocks=interval)
        expected = by_pillow(data)
        for threads in 1, 2, 7:
            assert np.array_equal(decoded(data, threads=threads), expected)


@pytest.mark.exhaustive
def test_every_colour_is_converted_as_libjpeg_does():
    chroma = np.indices((256, 256)).repeat(8, 1).repeat(8, 2)
    luma = np.random.default_rng(0).integers(0, 256, chroma.shape[1:])
    planes = [Image.fromarray(plane.astype(np.uint8)) for plane in (luma, *chroma)]
    data = encoded(Image.merge("YCbCr", planes), quality=100, subsampling="4:4:4")
    assert np.array_equal(decoded(data), by_pillow(data))


@pytest.mark.parametrize("quantizer", [1, 255, 40_000])
def test_extreme_coefficients_give_one_result(monkeypatch, quantizer):
    data = written(144, 16, blocks=extreme, quantizer=quantizer)
    sizes = [(144 // shrink, 16 // shrink) for shrink in (1, 2, 4, 8)]
    best = [decoded(data, size=size) for size in sizes]
    monkeypatch.setenv("V4LKIT_SIMD", "scalar")
    for size, expected in zip(sizes, best, strict=True):
        assert np.array_equal(decoded(data, size=size), expected)


@pytest.mark.parametrize("sampling", ["4:2:2", "4:2:0", "4:4:0", "grey"])
@pytest.mark.parametrize("interval", [0, 3])
def test_crops_flips_and_rotations(sampling, interval):
    data, rng = written(330, 90, sampling, interval=interval), np.random.default_rng(1)
    whole = by_pillow(data)
    for turns in range(4):
        x, y = rng.integers(0, (300, 80))
        width, height = rng.integers(1, (331 - x, 91 - y))
        found = decoded(data, crop=(x, y, width, height), rotate=90 * turns, threads=1 + turns)
        assert np.array_equal(found, np.rot90(whole[y : y + height, x : x + width], -turns))
    assert np.array_equal(decoded(data, flip="v", threads=2), whole[::-1])


def test_a_crop_does_not_read_the_intervals_outside_it():
    data = written(640, 64, interval=10)
    marks, spoiled = restarts(data), data
    # There are four intervals in each row. Only the second ones of rows 2 to 4 keep their data.
    for index in reversed(range(1, len(marks))):
        if index not in (9, 13, 17):
            spoiled = spoiled[: marks[index - 1] + 2] + spoiled[marks[index] :]
    found = decoded(spoiled, crop=(200, 16, 80, 24))
    assert np.array_equal(found, by_pillow(data)[16:40, 200:280])
    with pytest.raises(CorruptFrame, match="cut short"):
        decoded(spoiled)


@pytest.mark.parametrize("options", [{}, {"flip": "v"}, {"rotate": 90}], ids=str)
def test_memory_does_not_grow_with_the_height(options):
    def scratch(height):
        conversion = Converter(Format("MJPEG", 1920, height), **options)._conversion
        (only,) = conversion._by_shape.values()
        return only.scratch_bytes

    assert scratch(16_000) == scratch(400) < 2 << 20


def test_no_whole_picture_is_made_on_the_way():
    data, fmt = webcam("mjpeg_huffman")
    converter = Converter(fmt, "NV12", size=(1000, 600))
    out = converter(data)
    tracemalloc.start()
    try:
        converter(data, out=out)
        assert tracemalloc.get_traced_memory()[1] < 20_000
    finally:
        tracemalloc.stop()


def test_one_converter_takes_frames_of_any_sampling_and_tables():
    converter = Converter(Format("MJPEG", 70, 30))
    for sampling, tables in zip([*SAMPLINGS] * 2, [*TABLES] * 7, strict=False):
        data = written(70, 30, sampling, tables=tables)
        assert np.array_equal(converter(data), by_pillow(data))
        with pytest.raises(CorruptFrame):
            converter(data[:-60] + END)


def test_a_loss_between_markers_is_noticed_after_stray_bytes():
    data = before_each_restart(encoded(photo(320, 64), restart_marker_rows=1), b"\x12\x34")
    at = restarts(data)[4]
    with pytest.raises(CorruptFrame, match="cut short"):
        decoded(data[: at + 50] + data[at + 300 :])


def test_an_interval_with_too_much_data_is_mostly_noticed():
    data = encoded(photo(640, 240), restart_marker_rows=1)
    converter, noticed = Converter(Format("MJPEG", 640, 240)), 0
    for at in restarts(data)[:20]:
        try:
            converter(data[: at + 400] + data[at + 150 :])
        except CorruptFrame as error:
            noticed += "goes on after its pixels" in str(error)
    assert noticed >= 18


def test_random_stray_bytes_are_not_taken_for_damage():
    data, rng = encoded(photo(64, 64), restart_marker_blocks=1), np.random.default_rng(2)
    for length in range(1, 33):
        stray = rng.integers(0, 255, length, np.uint8).tobytes()
        faulty = before_each_restart(data[:-2], stray) + stray * 9 + END
        assert np.array_equal(decoded(faulty), by_pillow(data))


@pytest.mark.parametrize("width", range(64, 160, 16))
def test_rows_coded_beyond_the_stated_height_are_ignored(width):
    data = written(width, 32)
    assert np.array_equal(decoded(with_size(data, width, 24)), by_pillow(data)[:24])


def test_impossible_codes_and_tables_are_named():
    data = encoded(photo(64, 48))
    at, table = scan_start(data) + 100, data.index(b"\xff\xc4")
    for faulty, words in [
        (data[:at] + b"\xff\x00" * 6 + data[at:], "no Huffman code"),
        (data[: table + 5] + b"\x03\x01\x02" + data[table + 8 :], "table is missing or impossible"),
        (data.replace(b"\xff\xdb", b"\xff\xfe"), "table is missing or impossible"),
    ]:
        with pytest.raises(CorruptFrame, match=words):
            decoded(faulty)


def coded_samples(data):
    with Image.open(io.BytesIO(data)) as image:
        image.draft("YCbCr", image.size)
        return np.asarray(image)


@pytest.mark.parametrize("sampling", ["4:4:4", "4:2:2", "4:2:0"])
def test_limited_range_bt709_follows_the_formula(sampling):
    bars = np.array([[(173, 42, 26), (63, 102, 240), (32, 240, 118), (219, 16, 138)]], np.uint8)
    planes = [Image.fromarray(x).resize((130, 20), Image.NEAREST) for x in bars.transpose(2, 0, 1)]
    data = encoded(Image.merge("YCbCr", planes), subsampling=sampling)
    y, cb, cr = np.moveaxis((coded_samples(data) - (16.0, 128, 128)) / (219, 224, 224), 2, 0)
    rgb = np.stack([y + 1.5748 * cr, y - 0.187324 * cb - 0.468124 * cr, y + 1.8556 * cb], 2)
    found = convert(data, Format("MJPEG", 130, 20, range="limited", matrix="bt709"))
    assert np.abs(found - 255 * rgb.clip(0, 1)).max() <= 1


@pytest.mark.parametrize("levels", ["full", "limited"])
def test_yuv_in_the_frames_own_colours_is_the_coded_samples(levels):
    # Chroma that is flat in each block comes through a round trip unchanged.
    rng = np.random.default_rng(3)
    luma = rng.integers(0, 256, (32, 96), np.uint8)
    chroma = rng.integers(0, 256, (2, 2, 6), np.uint8).repeat(16, 1).repeat(16, 2)
    image = Image.merge("YCbCr", [Image.fromarray(plane) for plane in (luma, *chroma)])
    data = encoded(image, quality=100, subsampling="4:2:0")
    target = Format("YUV420", 96, 32, range=levels)
    found = convert(data, Format("MJPEG", 96, 32, range=levels), target)
    assert np.array_equal(found[:3072], coded_samples(data)[..., 0].ravel())
    assert np.array_equal(found[3072:], chroma[:, ::2, ::2].ravel())


@pytest.mark.parametrize("field", ["interlaced", "seq_tb", "seq_bt", "top"])
@pytest.mark.parametrize("deinterlace", ["weave", "bob"])
def test_fields_are_treated_as_in_a_plain_frame(field, deinterlace):
    data, options = written(96, 70, "4:2:0", interval=6), {"deinterlace": deinterlace, "threads": 2}
    expected = convert(by_pillow(data), Format("RGB", 96, 70, field=field), **options)
    assert np.array_equal(convert(data, Format("MJPEG", 96, 70, field=field), **options), expected)


def test_a_quarter_turn_into_packed_yuv():
    data = written(96, 70)
    expected = convert(by_pillow(data), Format("RGB", 96, 70), "YUYV", rotate=90)
    assert np.array_equal(decoded(data, "YUYV", rotate=90), expected)

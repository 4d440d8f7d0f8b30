"""Field orders, and weave, bob and blend."""

import numpy as np
import pytest

from v4lkit import Converter, Format, FormatError, Frame, convert

PICTURE = [0, 200, 20, 240, 60, 160]
TOP, BOTTOM = PICTURE[::2], PICTURE[1::2]
FROM_TOP, FROM_BOTTOM = [0, 10, 20, 40, 60, 60], [200, 200, 220, 240, 200, 160]
BLENDED = [100, 105, 120, 140, 130, 110]


def rows(values):
    return np.repeat(np.array(values, np.uint8)[:, None], 70, axis=1)


@pytest.mark.parametrize(
    ("field", "stored", "woven", "bobbed", "blended"),
    [
        ("none", PICTURE, PICTURE, PICTURE, PICTURE),
        ("interlaced", PICTURE, PICTURE, FROM_TOP, BLENDED),
        ("interlaced_tb", PICTURE, PICTURE, FROM_TOP, BLENDED),
        ("interlaced_bt", PICTURE, PICTURE, FROM_BOTTOM, BLENDED),
        ("seq_tb", TOP + BOTTOM, PICTURE, FROM_TOP, BLENDED),
        ("seq_bt", BOTTOM + TOP, PICTURE, FROM_BOTTOM, BLENDED),
        ("top", TOP, TOP, FROM_TOP, TOP),
        ("bottom", BOTTOM, BOTTOM, FROM_BOTTOM, BOTTOM),
    ],
)
def test_each_field_order(field, stored, woven, bobbed, blended):
    fmt = Format("GRAY", 70, len(stored), field=field)
    for method, expected in {None: woven, "weave": woven, "bob": bobbed, "blend": blended}.items():
        assert np.array_equal(
            convert(rows(stored), fmt, "GRAY", deinterlace=method), rows(expected)
        )


def test_alternating_fields_are_bobbed_each_to_its_own_rows():
    fmt = Format("GRAY", 70, 3, field="alternate")
    bob = Converter(fmt, "GRAY", deinterlace="bob")
    assert np.array_equal(bob(Frame(rows(TOP), fmt, field="top")), rows(FROM_TOP))
    assert np.array_equal(bob(Frame(rows(BOTTOM), fmt, field="bottom")), rows(FROM_BOTTOM))
    assert np.array_equal(convert(rows(TOP), fmt, "GRAY"), rows(TOP))
    with pytest.raises(FormatError, match="which field this is"):
        bob(rows(TOP))


@pytest.mark.parametrize(("height", "older"), [(480, 200), (576, 0)])
def test_plain_interlaced_starts_at_the_bottom_with_525_lines(height, older):
    fmt = Format("GRAY", 70, height, field="interlaced")
    assert (convert(rows([0, 200] * (height // 2)), fmt, "GRAY", deinterlace="bob") == older).all()


@pytest.mark.parametrize("field", ["interlaced", "seq_tb", "seq_bt"])
@pytest.mark.parametrize("chroma", ["nearest", "linear"])
def test_the_fields_of_420_keep_their_own_colours(field, chroma):
    rgb = np.tile(np.array([[[200, 30, 30]], [[30, 30, 200]]], np.uint8), (4, 70, 1))
    fmt = Format("NV12", 70, 8, field=field)
    data = convert(rgb, Format("RGB", 70, 8), fmt)
    assert abs(convert(data, fmt, chroma=chroma).astype(int) - rgb).max() <= 2
    for to in ("YUV420", "YUYV"):
        other = Converter(fmt, to, chroma=chroma)
        assert abs(convert(other(data), other.target).astype(int) - rgb).max() <= 2


def test_linear_chroma_is_sited_in_the_frame_not_in_the_field():
    ramp = rows([20, 60, 100, 140, 180, 220])[:, :35]
    fmt = Format("YUV420", 70, 12, field="interlaced")
    full = convert((rows([0] * 12), ramp, ramp), fmt, "YUV444M", chroma="linear")
    assert full.reshape(3, 12, 70)[1, 3:9, 0].tolist() == [70, 90, 110, 130, 150, 170]


def test_a_sequential_target_gets_one_field_after_the_other():
    source = Format("GRAY", 70, 6)
    found = convert(rows(PICTURE), source, source.replace(field="seq_bt"))
    assert np.array_equal(found, rows(BOTTOM + TOP))

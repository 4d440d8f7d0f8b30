import gzip
import pickle
from fractions import Fraction

import pytest

from tests.support import needs
from tests.support.dumps import Pipe, contents, decoded, ffmpeg, noise
from v4lkit import Dump, FormatError

pytestmark = pytest.mark.filterwarnings("error")

DEEP = [
    f"{kind}{depth}le"
    for kind in ("yuv420p", "yuv422p", "yuv444p")
    for depth in (9, 10, 12, 14, 16)
]
PIX_FMTS = ["yuv420p", "yuv411p", "yuv422p", "yuv444p", "yuva444p", "gray", *DEEP]
PIX_FMTS += ["gray9le", "gray10le", "gray12le", "gray16le"]
FRAMES = [noise(24, seed) for seed in range(6)]


def y4m(tags="", lines=(b"FRAME\n",) * 6):
    frames = (line + frame for line, frame in zip(lines, FRAMES, strict=False))
    return f"YUV4MPEG2 W4 H4 {tags}\n".encode() + b"".join(frames)


@pytest.fixture(scope="module")
def made_by_ffmpeg(tmp_path_factory):
    folder, outputs = tmp_path_factory.mktemp("y4m"), []
    for name in PIX_FMTS:
        outputs += ["-frames:v", 3, "-strict", -1, "-pix_fmt", name, folder / f"{name}.y4m"]
    ffmpeg("-f", "lavfi", "-i", "testsrc=38x21:30000/1001", *outputs)
    return folder


@pytest.mark.parametrize("name", PIX_FMTS)
def test_every_tag_reads_as_in_ffmpeg(made_by_ffmpeg, name):
    path = made_by_ffmpeg / f"{name}.y4m"
    dump = Dump(path)
    assert contents(dump) == [frame.tobytes() for frame in decoded(path, name)]
    assert dump.format.pixel_format == dump.format.pixel_format.find(name)
    assert (len(dump), dump.format.size, dump.fps) == (3, (38, 21), Fraction(30000, 1001))


def test_real_clips():
    still = Dump(needs.data("clips/kodim23_yuv420_8bpc.y4m"))
    assert (len(still), still.format.size, still.format.range) == (1, (768, 512), "full")
    clip = Dump(needs.data("clips/webp_logo_animated.y4m"))
    assert (len(clip), clip.format.pixel_format.subsampling, clip.fps) == (19, (1, 1), 20)


@pytest.mark.parametrize(
    ("tags", "attribute", "value"),
    [
        ("", "range", "limited"),
        ("XCOLORRANGE=FULL", "range", "full"),
        ("It", "field", "interlaced_tb"),
        ("Ib", "field", "interlaced_bt"),
        ("I? F0:0 A0:0 Xwhatever", "field", "none"),
        ("C420mpeg2", "siting", "left"),
        ("C420paldv\r", "siting", "topleft"),
    ],
)
def test_tags(tags, attribute, value):
    assert getattr(Dump(y4m(tags)).format, attribute) == value


def test_keywords_override_the_header_but_not_its_size():
    assert Dump(y4m(), matrix="bt709").format.matrix == "bt709"
    with pytest.raises(FormatError, match="says that it holds YUV420 4x4"):
        Dump(y4m(), size=(8, 8))


@pytest.mark.parametrize("wrap", [bytes, Pipe, gzip.compress])
def test_frame_lines_of_any_length(wrap):
    lines = [b"FRAME Itii\n", b"FRAME\n", b"FRAME Ibii Xab\n", b"FRAME I1pp\n", b"FRAME Xabcd\n"]
    data = y4m("Im", lines)
    assert [each.field for each in Dump(wrap(data))][:4] == [
        "interlaced_tb",
        "none",
        "interlaced_bt",
        "none",
    ]
    dump = Dump(wrap(data))
    assert (dump[2].tobytes(), len(dump), contents(dump)) == (FRAMES[2], 5, FRAMES[:5])


@pytest.mark.parametrize("wrap", [bytes, Pipe])
@pytest.mark.parametrize("ending", [b"\n", b"\r\n\r\n", b"  "])
def test_blank_lines_after_the_last_frame(wrap, ending):
    assert contents(Dump(wrap(y4m() + ending))) == FRAMES


def test_pickles():
    assert contents(pickle.loads(pickle.dumps(Dump(y4m())))) == FRAMES


@pytest.mark.parametrize("wrap", [bytes, Pipe])
@pytest.mark.parametrize("missing", [1, 24, 27])
def test_cut_short(wrap, missing):
    with pytest.warns(UserWarning, match="cut short"):
        assert contents(Dump(wrap(y4m()[:-missing]))) == FRAMES[:5]


def test_20_gb_seek_by_arithmetic(tmp_path):
    header, step = b"YUV4MPEG2 W1920 H1080\n", 3_110_406
    with open(tmp_path / "big.y4m", "wb") as file:
        file.write(header + b"FRAME\n")
        file.seek(len(header) + 6499 * step)
        file.write(b"FRAME\nlast")
        file.truncate(len(header) + 6500 * step)
    dump = Dump(tmp_path / "big.y4m")
    assert (len(dump), dump[-1].tobytes()[:4]) == (6500, b"last")


@pytest.mark.parametrize("wrap", [bytes, Pipe])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"YUV4MPEG2 W32000 H32000\nFRAME\n", "claims frames of 32000x32000"),
        (b"YUV4MPEG2 W16000 H16000\nFRAME\nabc", "no whole frame"),
        (b"YUV4MPEG2 W4 H4\n", "no whole frame"),
        (b"YUV4MPEG2 W-4 H4\n", "'W-4'"),
        (b"YUV4MPEG2 W0 H4\n", "width must be"),
        (b"YUV4MPEG2 W4\n", "no H tag"),
        (b"YUV4MPEG2 W4 H4 C\x1b[2J\n", r"'C\\x1b"),
        (b"YUV4MPEG2 W4 H4 F30\n", "'F30'"),
        (b"YUV4MPEG2 " + b"X" * 200_000, "whole YUV4MPEG2 header"),
        (y4m("C422"), "no FRAME line"),
        (y4m() + b"\nFRAME\n" + FRAMES[0], "no FRAME line"),
    ],
    ids=range(11),
)
def test_bad_files(wrap, data, message):
    with pytest.raises(FormatError, match=message):
        contents(Dump(wrap(data)))

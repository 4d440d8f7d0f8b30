import gzip
import io
import pickle

import numpy as np
import pytest
from PIL import Image

from tests.support import needs
from tests.support.dumps import Pipe, contents, decoded, ffmpeg
from v4lkit import CorruptFrame, Dump, FormatError, save

pytestmark = pytest.mark.filterwarnings("error")


def jpeg(seed, size=(48, 32), **options):
    file = io.BytesIO()
    pixels = np.random.default_rng(seed).integers(0, 256, (size[1], size[0], 3), np.uint8)
    Image.fromarray(pixels).save(file, "jpeg", **options)
    return file.getvalue()


FRAMES = [jpeg(0), jpeg(1, exif=b"Exif\0\0" + jpeg(9, (8, 8))), jpeg(2), jpeg(3)]


@pytest.mark.parametrize("wrap", [bytes, Pipe, gzip.compress])
@pytest.mark.parametrize("between", [b"", bytes(70_000), b"\r\n--frame\r\n\r\n"], ids=range(3))
def test_stream_is_split_at_its_markers(wrap, between):
    data = between.join(FRAMES) + between
    assert contents(Dump(wrap(data))) == FRAMES
    dump = Dump(wrap(data))
    assert (dump[2].tobytes(), len(dump), dump.format.size) == (FRAMES[2], 4, (48, 32))


def test_stream_from_ffmpeg_pickles(tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc=64x48", "-frames:v", 9, tmp_path / "a.mjpeg")
    dump = pickle.loads(pickle.dumps(Dump(tmp_path / "a.mjpeg")))
    assert (len(dump), b"".join(contents(dump))) == (9, (tmp_path / "a.mjpeg").read_bytes())


@pytest.mark.parametrize("wrap", [bytes, Pipe])
def test_frames_cut_short_are_skipped(wrap):
    with pytest.warns(UserWarning, match="damaged frames"):
        assert contents(Dump(wrap(FRAMES[0] + FRAMES[2][:900] + FRAMES[3]))) == FRAMES[::3]
    with pytest.warns(UserWarning, match="cut short"):
        assert contents(Dump(wrap(FRAMES[0] + FRAMES[2][:900]))) == FRAMES[:1]
    with pytest.raises(CorruptFrame):
        Dump(wrap(FRAMES[0][:900]))


def test_header_that_claims_gigapixels():
    at = FRAMES[0].index(b"\xff\xc0") + 5
    with pytest.raises(FormatError, match="32000"):
        Dump(FRAMES[0][:at] + b"\x7d\x00" * 2 + FRAMES[0][at + 4 :])


@pytest.mark.parametrize(("name", "size"), [("mjpeg", (960, 720)), ("mjpeg_huffman", (1280, 720))])
def test_webcam_frames_are_saved_as_valid_jpeg_without_encoding(tmp_path, name, size):
    source = needs.data(f"mjpeg/{name}.jpg")
    assert save(tmp_path / "a.jpg", Dump(source)) == 1
    saved = (tmp_path / "a.jpg").read_bytes()
    assert b"\xff\xc4" in saved[:2000] and saved.endswith(b"\xff\xd9")
    assert saved[-20:] in source.read_bytes()
    assert Image.open(io.BytesIO(saved)).size == size


def test_frame_that_does_not_decode_is_left_out(tmp_path):
    dump = Dump(FRAMES[0] + jpeg(5, (16, 16)) + FRAMES[2])
    with pytest.warns(UserWarning, match="Damaged frames left out .*: 1. Frame 1"):
        assert save(tmp_path / "a.y4m", dump) == 2
    assert len(decoded(tmp_path / "a.y4m", "gray")) == 2

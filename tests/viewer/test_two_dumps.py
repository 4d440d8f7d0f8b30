import io
import shlex
import subprocess

import numpy as np
import pytest
from PIL import Image

from tests.support import needs
from tests.support.photos import ffmpeg_frames, mosaic, padded
from tests.support.viewer import command
from v4lkit.cli import main


def shown(client, path="picture", **query):
    fields = client.json("about")["fields"]
    return np.asarray(Image.open(io.BytesIO(client.read(path, lossless=1, **fields | query))))


def test_a_raw_file_against_one_that_describes_itself(tmp_path, capsys):
    rgb = ffmpeg_frames("rgb24", 372, 254).reshape(254, 372, 3)
    Image.fromarray(rgb).save(tmp_path / "golden.png")
    (tmp_path / "board.raw").write_bytes(padded(255 - rgb[..., ::-1], 1116, 1152))
    options = ["--format", "BGR24", "--size", "372x254", "--stride", "1152"]
    with command(tmp_path / "golden.png", tmp_path / "board.raw", *options) as client:
        assert np.array_equal(shown(client, show="a"), rgb)
        saved = shown(client, "snapshot", show="split", split=100)
        assert np.array_equal(saved, np.hstack([rgb[:, :100], 255 - rgb[:, 100:]]))
        fields = client.json("about")["fields"]
        assert "do not correspond" in client.error("comparison", **fields | {"width": 300})
        figures, line = client.json("comparison", **fields), client.json("layout", **fields)
    assert main(shlex.split(line["command"])[1:]) == 1
    assert f"{figures['psnr']:.2f} dB" in capsys.readouterr().out


def test_two_raw_files_with_layouts_of_their_own(tmp_path):
    planar = ffmpeg_frames("yuv420p", 372, 254, 2)
    luma, chroma = np.split(planar, [372 * 254], axis=1)
    pairs = chroma.reshape(2, 2, -1).transpose(0, 2, 1).reshape(2, -1)
    (tmp_path / "a_372x254_nv12.yuv").write_bytes(np.hstack([luma, pairs]).tobytes())
    (tmp_path / "b_372x254_i420.yuv").write_bytes(planar.tobytes())
    with command(tmp_path / "*.yuv") as client:
        fields = client.json("about")["fields"]
        assert client.json("comparison", **fields, frame=1)["differing"] == 0
        line = client.json("layout", **fields)["command"]
    assert main(shlex.split(line)[1:]) == 0


def test_single_planes_are_the_stored_samples(tmp_path):
    frame = ffmpeg_frames("yuv420p", 372, 254)[0]
    (tmp_path / "a_372x254_i420.yuv").write_bytes(frame.tobytes())
    with command(tmp_path / "a_372x254_i420.yuv") as client:
        v = frame[-186 * 127 :].reshape(127, 186)
        assert np.array_equal(shown(client, plane="V")[..., 0], v.repeat(2, 0).repeat(2, 1))
        assert "such as" in client.error("picture", **client.json("about")["fields"], plane="<")
    samples = mosaic("GBRG", 372, 254, 10)
    (tmp_path / "b_372x254_SGBRG10.raw").write_bytes(samples.tobytes())
    with command(tmp_path / "b_372x254_SGBRG10.raw") as client:
        green = shown(client, "snapshot", plane="Gr")[::2, ::2, 0]
        assert np.array_equal(green, np.rint(samples[1::2, 1::2] * (255 / 1023)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.raw", "b.raw", "c.raw"], "compares two"),
        (["a.raw", "pattern:"], "not both"),
        (["a.raw", "--format-b", "NV12"], "second of two"),
        (["-", "-"], "Only one"),
    ],
)
def test_bad_sources(arguments, message, capsys):
    assert main(["view", *arguments, "--port", "0"]) == 1
    assert message in capsys.readouterr().err


def test_a_video_is_decoded_wherever_the_slider_goes(tmp_path):
    (tmp_path / "a_372x254_i420.yuv").write_bytes(ffmpeg_frames("yuv420p", 372, 254, 6).tobytes())
    given = "-v error -s 372x254 -pix_fmt yuv420p -i a_372x254_i420.yuv"
    subprocess.run([needs.tool("ffmpeg"), *given.split(), "-qp", "0", "b.mp4"], cwd=tmp_path)
    paths = tmp_path / "a_372x254_i420.yuv", tmp_path / "b.mp4"
    with command(*paths) as client:
        fields = client.json("about")["fields"]
        for frame in (4, 1):
            figures = client.json("comparison", **fields, frame=frame)
            assert (list(figures["planes"]), figures["differing"]) == (["Y", "U", "V"], 0)
    assert main(["compare", *map(str, paths)]) == 0

"""What a notebook shows for a dump, guesses and controls."""

import base64
import io
import subprocess
from xml.etree import ElementTree

import numpy as np
from PIL import Image

import v4lkit
from tests.support.photos import ffmpeg_frames

MARKUP = "<img src=x onerror=alert(1)>"


def parsed(shown):
    html = shown._repr_html_().replace("<br>", " ").replace('alt="">', "/>")
    root = ElementTree.fromstring(f"<div>{html}</div>")
    sources = [each.get("src").removeprefix("data:image/png;base64,") for each in root.iter("img")]
    pictures = [np.asarray(Image.open(io.BytesIO(base64.b64decode(x)))) for x in sources]
    return root, "".join(root.itertext()), pictures


def test_a_dump_shows_its_format_and_frames_from_first_to_last(tmp_path):
    path = tmp_path / f"{MARKUP}$.raw"
    path.write_bytes(np.arange(10, dtype=np.uint8).repeat(64 * 48).tobytes())
    with v4lkit.Dump(path, "GREY", size=(64, 48), fps=12.5) as dump:
        _, text, pictures = parsed(dump)
        assert f"{path.name}: GREY 64x48, 10 frames, 12.5 fps" in text
        assert [each.max() for each in pictures] == [0, 3, 6, 9]
        assert [each.max() for each in parsed(dump[4:6])[2]] == [4, 5]
        assert parsed(dump[:0])[2] == []
    assert dump._repr_html_() is None


def test_a_pipe_keeps_its_frames():
    words = ["head", "-c", str(200 * 640 * 480), "/dev/zero"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as source:
        dump = v4lkit.Dump(source.stdout, "GREY", size=(640, 480))
        assert parsed(dump)[2] == []
        assert sum(1 for _ in dump) == 200


def test_guesses_show_as_thumbnails():
    rgb = ffmpeg_frames("rgb24", 372, 254).reshape(254, 372, 3)
    guesses = v4lkit.guess(rgb.tobytes())
    _, text, pictures = parsed(guesses)
    assert len(pictures) == len(guesses)
    assert "RGB24 372x254" in text
    index = [str(each.format) for each in guesses].index("RGB24 372x254")
    small = Image.fromarray(rgb).resize((240, 164), Image.BOX)
    assert np.abs(pictures[index].astype(int) - small).mean() < 3


def test_controls_show_as_a_table():
    with v4lkit.Camera("pattern:") as cam:
        cam.controls["brightness"].value = 140
        rows = [[cell.text for cell in row] for row in parsed(cam.controls)[0].iter("tr")]
    assert ["brightness", "140", "128", "0 to 255", None] in rows

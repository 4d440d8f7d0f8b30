import gzip
import http.client
import io
import os
import shlex
import socket
import sys
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support.camera import assert_bars, eventually
from tests.support.photos import ffmpeg_frames, mosaic
from tests.support.viewer import Client, command
from v4lkit.cli import main

RGB = {"pixel_format": "RGB24", "width": 372, "height": 254}


@pytest.fixture(scope="module")
def camera():
    with command("pattern:", "--size", "320x240", "--fps", "60") as client:
        client.read("picture")
        yield client


@pytest.fixture(scope="module")
def dump(tmp_path_factory):
    path = tmp_path_factory.mktemp("served") / "clip.raw"
    path.write_bytes(ffmpeg_frames("rgb24", 372, 254, 2).tobytes())
    path.with_name("neighbour.txt").write_text("not to be served")
    with command(path) as client:
        yield client


def picture(client, **query):
    return np.asarray(Image.open(io.BytesIO(client.read("picture", lossless=1, **query))))


def test_it_listens_on_loopback_only(camera):
    port = f"{urlsplit(camera.url).port:04X}"
    sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
    listening = [each[1] for each in sockets if each[1].endswith(port) and each[3] == "0A"]
    assert listening == [f"0100007F:{port}"]


def test_nothing_is_served_without_the_token(camera, dump):
    root, token, _ = camera.url.rsplit("/", 2)
    assert len(token) >= 22
    assert token not in dump.url
    for prefix in ("/", f"/{token[:-1]}/", f"/{token}x/", "/%C3%A9/", f"/x/{token}/"):
        stranger = Client(root + prefix)
        for path in ("", "main.js", "picture", "status", "snapshot"):
            assert token.encode() not in stranger.read(path, status=403)
        stranger.read("control", {"name": "contrast", "value": 1}, status=403)
    assert camera.controls()["contrast"]["value"] == 128


def test_a_page_that_embeds_the_stream_cannot_change_the_camera(camera):
    address = urlsplit(camera.url)
    connection = http.client.HTTPConnection(address.netloc, timeout=60)
    body = '{"name": "contrast", "value": 1}'
    connection.request("POST", address.path + "control", body, {"Sec-Fetch-Site": "cross-site"})
    assert connection.getresponse().status == 403
    connection.close()
    assert camera.controls()["contrast"]["value"] == 128


def test_only_the_source_is_served(dump):
    address = urlsplit(dump.url)
    for path in ("neighbour.txt", "clip.raw", "../neighbour.txt", "..%2F_server.py", "control"):
        connection = http.client.HTTPConnection(address.netloc, timeout=60)
        connection.request("GET", address.path + path)
        assert connection.getresponse().status == 404
        connection.close()


def test_a_stalled_client_holds_nobody_up_and_gets_the_newest_frame(camera):
    address = urlsplit(camera.url)

    def next_frame(after):
        with camera.fetch("picture", after=after) as response:
            return int(response.headers.get("X-Frame", after))

    with socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect((address.hostname, address.port))
        # Far more than the kernel's buffers hold, and none of it is ever read.
        stalled.sendall(
            f"GET {address.path}snapshot?type=raw HTTP/1.1\r\nHost: x\r\n\r\n".encode() * 99
        )
        first = next_frame(0)
        eventually(lambda: camera.json("status")["frames"] > first + 30)
        assert next_frame(first) >= first + 30


def test_controls_are_sent_again_only_after_a_change(camera):
    revision = camera.json("status")["revision"]
    assert camera.json("status", revision=revision)["controls"] is None
    for value in (127, 128):
        camera.json("control", {"name": "brightness", "value": value})
        assert camera.json("status", revision=revision)["controls"][0]["value"] == value


def test_a_raw_snapshot_opens_by_its_name(camera, tmp_path):
    with camera.fetch("snapshot", type="raw") as response:
        path = tmp_path / response.headers.get_filename()
        path.write_bytes(response.read())
    assert_bars(v4lkit.Dump(path)[0].to("RGB"), row=0)


@pytest.mark.parametrize(
    ("path", "body", "message"),
    [
        ("control", b"{", "JSON object"),
        ("control", {"name": "nothing", "value": 1}, "no control"),
        ("control", {"name": "contrast", "value": 999}, "from 0 to 255"),
        ("control", {"value": 1}, "by its name"),
        ("mode", {"size": "big"}, "640x480"),
        ("mode", {"fps": "1/0"}, "640x480"),
        ("mode", {"size": "30000x30000"}, "pixels"),
        ("mode", {"pixel_format": "NV13"}, "Did you mean"),
        ("mode", {"input": 1}, "not a device"),
    ],
)
def test_bad_requests_are_explained_and_change_nothing(camera, path, body, message):
    assert message in camera.error(path, body)
    assert camera.json("status")["mode"]["size"] == "320x240"


def test_pictures_and_samples_are_the_files_own(dump):
    truth = ffmpeg_frames("rgb24", 372, 254, 2).reshape(2, 254, 372, 3)
    assert np.array_equal(picture(dump, frame=1, **RGB), truth[1])
    window = dump.json("samples", x=370, y=7, columns=5, rows=3, **RGB)["channels"]
    assert np.array_equal(np.dstack([window[name] for name in "RGB"]), truth[0, 7:10, 370:])


def test_a_layout_that_does_not_fit_still_shows(dump):
    fields = RGB | {"height": 600}
    assert dump.json("layout", **fields)["frames"] == 0
    shown = picture(dump, **fields)
    assert shown[:508].any()
    assert not shown[508:].any()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"width": "wide"}, "whole number"),
        ({"width": 32768, "height": 32768}, "the file has only"),
        ({"strides": 5}, "stride"),
        ({"header": 10**9}, "past the file"),
        ({"frame_size": 7}, "less than"),
        ({"pixel_format": "H264"}, "--format"),
        ({"frame": -1}, "frame must be from 0"),
    ],
)
def test_bad_fields_are_explained(dump, fields, message):
    assert message in dump.error("picture", **RGB | fields)


def test_a_bayer_dump_opens_developed_and_the_command_gives_that_picture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("dim_372x254_SRGGB10.raw").write_bytes((mosaic("RGGB", 372, 254, 10) // 8 + 64).tobytes())
    with command("dim_372x254_SRGGB10.raw") as client:
        fields = client.json("about")["fields"]
        shown, plain = picture(client, **fields), picture(client, enhance=0, **fields)
        line = client.json("layout", **fields)["command"]
    assert shown.mean() > 3 * plain.mean()
    assert main(shlex.split(line)[1:]) == 0
    assert np.abs(np.asarray(Image.open("frame.png"), int) - shown).max() <= 1


def test_chroma_samples_of_a_file_that_describes_itself(tmp_path):
    path = tmp_path / "clip.y4m.gz"
    planes = bytes(range(32)) + bytes(range(100, 108)) + bytes(range(200, 208))
    path.write_bytes(gzip.compress(b"YUV4MPEG2 W8 H4 F25:1 C420jpeg\nFRAME\n" + planes))
    with path.open("rb") as file, command("-", stdin=file) as client:
        assert client.json("about")["described"]
        assert client.json("samples", x=5, y=3)["channels"] == {
            "Y": [[29]],
            "U": [[106]],
            "V": [[206]],
        }
        assert "--matrix bt709" in client.json("layout", matrix="bt709")["command"]


def test_a_file_that_shrinks_is_reported(tmp_path):
    path = tmp_path / "noise.raw"
    path.write_bytes(np.random.default_rng(0).bytes(700_000))
    with command(path) as client:
        about = client.json("about")
        assert about["guesses"] == []
        os.truncate(path, 10)
        assert "shrank" in client.error("picture", **about["fields"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.raw", "--port", "0"], "missing.raw: No such file"),
        (["pattern:", "--header", "4", "--port", "0"], "for dumps"),
        (["pattern:", "--port", "70000"], "65,535"),
        (["pattern:", "--host", ""], "--host 0.0.0.0"),
    ],
)
def test_bad_command_lines(arguments, message, capsys):
    assert main(["view", *arguments]) == 1
    assert message in capsys.readouterr().err


def test_a_port_that_is_taken(camera, capsys):
    assert main(["view", "pattern:", "--port", str(urlsplit(camera.url).port)]) == 1
    assert "already in use" in capsys.readouterr().err


def test_without_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "aiohttp", None)
    assert main(["view", "pattern:"]) == 1
    assert "v4lkit[view]" in capsys.readouterr().err

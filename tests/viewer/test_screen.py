"""`Screen` and its streams, with FFmpeg, OpenCV and plain sockets as the clients."""

import contextlib
import gc
import io
import os
import socket
import subprocess
import sys
import threading
import tracemalloc
from urllib.parse import urlsplit

import cv2
import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support import needs
from tests.support.camera import assert_bars, eventually
from tests.support.viewer import Client, command, parts
from v4lkit.viewer import _pictures, _streams

ORANGE = (250, 120, 20)


@pytest.fixture
def screen():
    with v4lkit.Screen(port=0) as screen:
        yield screen


@pytest.fixture
def encodings(monkeypatch):
    made, encode = [], _pictures.jpeg_of
    monkeypatch.setattr(_pictures, "jpeg_of", lambda rgb: made.append(1) or encode(rgb))
    return made


def flat(color, width=64, height=48):
    return np.full((height, width, 3), color, np.uint8)


def decoded(file):
    return np.asarray(Image.open(io.BytesIO(file)).convert("RGB"), int)


def shown(screen, **query):
    return decoded(Client(screen.url).read("snapshot", **query))


@contextlib.contextmanager
def stalled_client(url):
    address = urlsplit(url)
    with socket.socket() as client:
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        client.connect((address.hostname, address.port))
        client.sendall(f"GET {address.path}stream.mjpg HTTP/1.1\r\nHost: x\r\n\r\n".encode())
        client.settimeout(60)
        yield client


def test_loopback_and_a_token_are_the_default(screen):
    screen.show(flat(ORANGE))
    root, token, end = screen.url.rsplit("/", 2)
    assert (urlsplit(root).hostname, len(token), end) == ("127.0.0.1", 22, "")
    for path in ("stream.mjpg", "snapshot.jpg", "pictures"):
        Client(f"{root}/").read(path, status=403)
    assert np.abs(decoded(Client(screen.url).read("snapshot.jpg")) - ORANGE).max() <= 2


def test_the_picture_is_copied_and_each_name_has_its_own(screen):
    picture = flat(ORANGE)
    screen.show(picture)
    screen.show(picture, "turned", channels="BGR")
    screen.show(v4lkit.Frame(picture, v4lkit.Format("RGB", 64, 48)), "frame")
    picture[:] = 0
    assert (shown(screen) == ORANGE).all()
    assert (shown(screen, name="frame") == ORANGE).all()
    assert (shown(screen, name="turned") == ORANGE[::-1]).all()
    screen.remove()
    assert (shown(screen) == ORANGE[::-1]).all()


@pytest.mark.parametrize(
    ("picture", "levels", "values"),
    [
        (np.array([[False, True, True]]), [0, 255, 255], [0, 1, 1]),
        (np.array([[0, 0.2, 0.4]], np.float32), [0, 51, 102], [0, 0.2, 0.4]),
        (np.array([[-2, np.nan, 6, 0, np.inf]]), [0, 0, 255, 64, 255], [-2, "nan", 6, 0, "inf"]),
        (np.array([[0, 1, 5]]), [0, 51, 255], [0, 1, 5]),
        (np.array([[2**40, 2**40 + 5]]), [0, 255], [2**40, 2**40 + 5]),
        (np.array([[7000, 7100, 7500]], ">u2"), [0, 51, 255], [7000, 7100, 7500]),
        (np.array([[3, 200]], np.uint8)[:, ::-1], [200, 3], [200, 3]),
        (np.full((1, 2), np.nan, np.float16), [0, 0], ["nan", "nan"]),
        (Image.new("L", (2, 1), 9), [9, 9], [9, 9]),
    ],
)
def test_any_numbers_show_with_their_own_values(screen, picture, levels, values):
    screen.show(picture)
    assert shown(screen)[0, :, 0].tolist() == levels
    assert list(Client(screen.url).json("samples", columns=9)["channels"].values()) == [[values]]


@pytest.mark.parametrize(
    "picture",
    [
        flat(ORANGE).transpose(2, 0, 1),
        flat(ORANGE).transpose(2, 0, 1)[None] / np.float32(255),
        flat(ORANGE).astype(float),
        flat(ORANGE).astype(np.uint16) * 257,
        np.dstack([flat(ORANGE), np.zeros((48, 64), np.uint8)]),
        Image.fromarray(flat(ORANGE)).convert("P", palette=Image.Palette.ADAPTIVE),
    ],
)
def test_colour_in_the_shapes_that_programs_hold_it(screen, picture):
    screen.show(picture)
    assert np.array_equal(shown(screen), flat(ORANGE))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("window", flat(0)), r"show\(picture, 'window'\)"),
        ((None,), "not NoneType"),
        ((np.zeros(100, np.uint8),), r"Frame\(data, fmt\)"),
        ((np.zeros((5, 5, 2)),), "1, 3 or 4 channels"),
        ((np.zeros((0, 5), np.uint8),), "from 1 to"),
        ((np.zeros((5, 5), complex),), "complex128"),
        ((flat(0), "two\nlines"), "printable"),
        ((v4lkit.Frame(b"\0\0\1", v4lkit.Format("H264", 64, 48)),), r"cam\.read\(\)"),
    ],
)
def test_what_cannot_be_shown_is_refused_at_once(screen, arguments, message):
    with pytest.raises(v4lkit.FormatError, match=message):
        screen.show(*arguments)


def test_names_are_limited(screen):
    for index in range(64):
        screen.show(flat(0), str(index))
    with pytest.raises(v4lkit.FormatError, match=r"remove\(name\)"):
        screen.show(flat(0), "one more")
    screen.show(flat(1), "7")
    screen.remove("8")
    screen.show(flat(0), "one more")


def test_nothing_is_encoded_while_nobody_looks(screen, encodings):
    for level in range(50):
        screen.show(flat(level))
    assert not encodings
    for _ in range(3):
        assert abs(decoded(Client(screen.url).read("snapshot.jpg")) - 49).max() <= 1
    assert len(encodings) == 1


def test_twenty_clients_share_each_encoding_and_stalled_ones_delay_nobody(screen, encodings):
    noise = np.random.default_rng(0).integers(0, 256, (240, 320, 3), np.uint8)
    with contextlib.ExitStack() as stack:
        for _ in range(5):
            stack.enter_context(stalled_client(screen.url))
        responses = [Client(screen.url).fetch("stream.mjpg") for _ in range(20)]
        streams = [parts(stack.enter_context(each)) for each in responses]
        tracemalloc.start()
        stack.callback(tracemalloc.stop)
        for step in range(40):
            noise[:16, :16] = 6 * step
            screen.show(noise)
            # A part may come twice, when the next picture is slow to follow.
            while abs(decoded(first := next(streams[0]))[8, 8, 0] - 6 * step) > 2:
                pass
            assert all(first in stream for stream in streams[1:])
        # Had the stalled clients' pictures queued up, they would take 200 times one picture.
        assert tracemalloc.get_traced_memory()[0] < 120 * len(first)
        assert len(encodings) == 40


def test_a_slow_encoding_neither_delays_show_nor_makes_a_snapshot_stale(screen, monkeypatch):
    begun, go, encode = threading.Event(), threading.Event(), _pictures.jpeg_of

    def slowly(rgb):
        begun.set()
        assert go.wait(60)
        return encode(rgb)

    monkeypatch.setattr(_pictures, "jpeg_of", slowly)
    screen.show(flat(0))
    with Client(screen.url).fetch("stream.mjpg"):
        assert begun.wait(60)
        screen.show(flat(200))
        threading.Timer(0.3, go.set).start()
        assert decoded(Client(screen.url).read("snapshot.jpg")).min() == 200


def test_streams_are_limited_and_a_stalled_one_gives_up_its_place(screen, monkeypatch):
    monkeypatch.setattr(_streams, "MOST_STREAMS", 1)
    monkeypatch.setattr(_streams, "LONGEST_STALL", 0.2)

    def status():
        with Client(screen.url).fetch("stream.mjpg") as response:
            return response.status

    with stalled_client(screen.url) as client:
        assert client.recv(12).endswith(b"200")
        assert status() == 503
        screen.show(np.random.default_rng(0).integers(0, 256, (600, 800, 3), np.uint8))
        eventually(lambda: status() == 200, 60)


def test_mjpeg_passes_through_and_a_damaged_frame_is_left_out(screen, encodings):
    file = io.BytesIO()
    Image.fromarray(flat(ORANGE)).save(file, "JPEG", quality=31)
    fmt = v4lkit.Format("MJPEG", 64, 48)
    screen.show(v4lkit.Frame(file.getvalue()[:100], fmt))
    with Client(screen.url).fetch("stream.mjpg") as response:
        assert Client(screen.url).error("snapshot.jpg")
        screen.show(v4lkit.Frame(file.getvalue(), fmt))
        assert next(parts(response)) == file.getvalue()
    assert not encodings


@pytest.fixture(scope="module")
def camera():
    with command("pattern:", "--size", "320x240", "--token", "my_bench-1") as client:
        yield client


@pytest.mark.parametrize(("path", "count"), [("stream.mjpg", 5), ("snapshot.jpg", 1)])
def test_ffmpeg_reads_a_camera(camera, path, count):
    assert camera.url.endswith("/my_bench-1/")
    words = [needs.tool("ffmpeg"), "-v", "error", "-i", camera.url + path, "-frames:v", str(count)]
    words += ["-pix_fmt", "rgb24", "-f", "rawvideo", "-"]
    done = subprocess.run(
        words, capture_output=True, timeout=120, env=os.environ | {"no_proxy": "*"}, check=True
    )
    assert not done.stderr
    frames = np.frombuffer(done.stdout, np.uint8).reshape(count, 240, 320, 3)
    assert_bars(frames[-1], row=20, tolerance=6)


@pytest.mark.parametrize("path", ["stream.mjpg", "snapshot.jpg"])
def test_opencv_reads_a_still_picture(screen, path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    screen.show(flat(ORANGE))
    capture = cv2.VideoCapture(screen.url + path)
    ok, bgr = capture.read()
    capture.release()
    assert ok
    assert np.abs(bgr[..., ::-1].astype(int) - ORANGE).max() <= 3


def test_closing_ends_the_streams_and_the_address_can_be_used_again():
    screen = v4lkit.Screen(port=0, token="again")
    url, port = screen.url, urlsplit(screen.url).port
    screen.show(np.random.default_rng(0).integers(0, 256, (600, 800, 3), np.uint8))
    with stalled_client(url), Client(url).fetch("stream.mjpg") as response:
        with pytest.raises(v4lkit.Error, match=r"already in use.*port=0"):
            v4lkit.Screen(port)
        screen.close()
        with contextlib.suppress(Exception):
            response.read()
    with pytest.raises(v4lkit.Error, match="closed"):
        screen.show(flat(0))
    assert v4lkit.Screen(port, token="again").url == url
    gc.collect()
    assert "v4lkit screen" not in [thread.name for thread in threading.enumerate()]


@pytest.mark.parametrize("token", ["", "a/b", "..", "{x}", "é", 5])
def test_a_token_must_fit_in_an_address(token):
    with pytest.raises(v4lkit.FormatError, match="letters, digits"):
        v4lkit.Screen(port=0, token=token)


def test_it_serves_after_the_main_thread_has_ended_and_lets_the_program_exit():
    program = (
        "import sys, threading, numpy, v4lkit\n"
        "screen = v4lkit.Screen(port=0)\n"
        "def work():\n"
        "    threading.main_thread().join()\n"
        "    screen.show(numpy.ones((8, 8)))\n"
        "    print(screen.url, flush=True)\n"
        "    sys.stdin.read()\n"
        "threading.Thread(target=work).start()"
    )
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", program], text=True, **pipes) as process:
        picture = decoded(Client(process.stdout.readline().strip()).read("snapshot.jpg"))
        assert process.communicate(timeout=60) == ("", "")
    assert (picture.min(), process.returncode) == (255, 0)


def test_a_python_without_memfd_still_encodes(monkeypatch):
    monkeypatch.delattr("os.memfd_create", raising=False)
    data = _pictures.jpeg_of(np.full((8, 16, 3), 200, np.uint8))
    assert np.array_equal(Image.open(io.BytesIO(data)), np.full((8, 16, 3), 200))

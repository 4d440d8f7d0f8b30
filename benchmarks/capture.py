"""Capture beside OpenCV and linuxpy, on vivid and on uvcvideo in the emulated guest.

Every library reads YUYV, with its own default buffers.
"""

# ruff: noqa: E402
import _guest

_guest.enter()

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import cv2
import linuxpy.video.device as linuxpy
import numpy as np

import v4lkit

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.support.webcam import SMALL, Webcam
from tests.support.webcam.pictures import number_in

NODE = "/dev/video0"
USUAL, LARGE = (640, 360, 30), (1920, 1080, 5)
PAUSE, WARM_UP, FRAMES, ROUNDS = 2.0, 8, 25, 3
JOBS = {
    "CPU, BGR 640x360": (True, USUAL),
    "CPU, raw 640x360": (False, USUAL),
    "CPU, raw 1920x1080": (False, LARGE),
}

# Each opener yields a function that gets one picture, and one that gives that picture's timestamp.


@contextmanager
def ours(bgr, width, height, fps, node=NODE):
    with v4lkit.Camera(node, size=(width, height), fps=fps, pixel_format="YUYV") as camera:
        get = (lambda: camera.read("BGR")) if bgr else camera.frames().__next__
        yield get, lambda: camera.latest().timestamp


@contextmanager
def opencv(bgr, width, height, fps, node=NODE):
    capture = cv2.VideoCapture(node, cv2.CAP_V4L2)
    settings = {
        cv2.CAP_PROP_FOURCC: cv2.VideoWriter.fourcc(*"YUYV"),
        cv2.CAP_PROP_FRAME_WIDTH: width,
        cv2.CAP_PROP_FRAME_HEIGHT: height,
        cv2.CAP_PROP_FPS: fps,
        cv2.CAP_PROP_CONVERT_RGB: int(bgr),
    }
    for name, value in settings.items():
        capture.set(name, value)

    def timestamp():
        capture.read()
        return capture.get(cv2.CAP_PROP_POS_MSEC) / 1000

    try:
        yield lambda: capture.read()[1], timestamp
    finally:
        capture.release()


@contextmanager
def linux_py(bgr, width, height, fps, node=NODE):
    with linuxpy.Device(node) as device:
        capture = linuxpy.VideoCapture(device)
        capture.set_format(width, height, "YUYV")
        capture.set_fps(fps)
        with capture:
            frames = iter(capture)

            def converted():
                packed = np.frombuffer(next(frames).data, np.uint8).reshape(height, width, 2)
                return cv2.cvtColor(packed, cv2.COLOR_YUV2BGR_YUYV)

            yield converted if bgr else lambda: next(frames).data, lambda: next(frames).timestamp
            frames.close()


LIBRARIES = {"v4lkit": ours, "OpenCV": opencv, "linuxpy": linux_py}


def loop(get, count):
    """As a program's loop does, this holds each picture while it waits for the next."""
    for _ in range(count):
        picture = get()
    return picture


def cpu_time(opener, bgr, mode):
    with opener(bgr, *mode) as (get, _):
        size = memoryview(loop(get, WARM_UP)).nbytes
        assert size == mode[0] * mode[1] * (3 if bgr else 2), "the library chose another mode"
        started = time.process_time()
        loop(get, FRAMES)
        return (time.process_time() - started) / FRAMES


def age_after_pause(opener):
    """From the start of the picture's exposure to the call. Negative if it was taken after."""
    with opener(False, *USUAL) as (get, timestamp):
        loop(get, WARM_UP)
        time.sleep(PAUSE)
        called = time.monotonic()
        return called - timestamp()


def system_calls(opener):
    """Counts the calls of every thread between two marks."""
    with opener(False, *USUAL) as (get, _), tempfile.NamedTemporaryFile("r") as log:
        command = ["strace", "-f", "-e", "verbose=none", "-o", log.name, "-p", str(os.getpid())]
        with subprocess.Popen(command, stderr=subprocess.PIPE) as tracer:
            tracer.stderr.readline()
            loop(get, WARM_UP)
            os.getppid()
            loop(get, FRAMES)
            os.getppid()
            tracer.send_signal(signal.SIGINT)
        names = [line.split()[1].partition("(")[0] for line in log if "resumed>" not in line]
    first = names.index("getppid") + 1
    return Counter(names[first : names.index("getppid", first)])


def webcam_loop(webcam, opener, work, count):
    """The median age of the pictures, by the numbers that they show, and the loop's rate."""
    ages = []
    with opener(True, *SMALL, 30, webcam.path) as (get, _):
        loop(get, WARM_UP)
        started = time.monotonic()
        for _ in range(count):
            time.sleep(work)
            called = time.monotonic()
            ages.append(called - webcam.sent_at(number_in(get())))
        return statistics.median(ages) * 1000, count / (time.monotonic() - started)


def webcam_table():
    print(f"\n| Library | Age after a {PAUSE:g} s pause | Age in a slow loop ", end="")
    print("| Age in dim light | Rate in dim light |\n|---|--:|--:|--:|--:|")
    with Webcam(spread=0.9) as webcam:
        for name, opener in LIBRARIES.items():
            webcam.set(slowdown=1)
            paused, _ = webcam_loop(webcam, opener, PAUSE, 1)
            slow, _ = webcam_loop(webcam, opener, 0.1, 20)
            webcam.set(slowdown=2)
            dim, rate = webcam_loop(webcam, opener, 0.075, 30)
            print(
                f"| {name} | {paused:,.0f} ms | {slow:,.0f} ms | {dim:,.0f} ms | {rate:.1f} fps |"
            )


def main():
    with v4lkit.Device(NODE) as device:
        device.controls.set(timestamp_source="Start of Exposure")
    times = {(name, job): [] for job in JOBS for name in LIBRARIES}
    for _ in range(ROUNDS):
        for (name, job), found in times.items():
            found.append(cpu_time(LIBRARIES[name], *JOBS[job]))
    print(f"| Library | Age after a {PAUSE:g} s pause | {' | '.join(JOBS)} | System calls |")
    print("|---|" + "--:|" * (len(JOBS) + 2))
    for name, opener in LIBRARIES.items():
        cpu = " | ".join(f"{min(times[name, job]) * 1000:.1f} ms" for job in JOBS)
        age, calls = age_after_pause(opener) * 1000, system_calls(opener).total() / FRAMES
        print(f"| {name} | {age:,.0f} ms | {cpu} | {calls:.1f} |")
    webcam_table()


if __name__ == "__main__":
    main()

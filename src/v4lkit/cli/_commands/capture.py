"""`v4lkit capture`."""

import argparse
import math
import re
import time

from ..._keywords import for_command_line
from ...camera import Camera
from ...dumps import Recorder
from ...dumps._internal import DEFAULT_QUEUE_BYTES, as_rate, saver_of
from ...pixels._internal import is_video
from .._shared import arguments, quantities, saving
from .._shared.control_values import add_control_options, controls_at_opening
from .._shared.progress import Progress, Status, counted, say
from .._shared.signals import interruptible

EXAMPLES = """\
  v4lkit capture -o photo.png
  v4lkit capture /dev/video0 --size 1280x720 -n 100 -o clip.y4m
  v4lkit capture --format SRGGB10 --seconds 5 -o clip.raw
  v4lkit capture --skip 30 -n 10 -o frame_%04d.jpg
  v4lkit capture --control auto_exposure=manual --control exposure_absolute=150 -o photo.png
  v4lkit capture --every 1m --seconds 12h -o day.mp4
  v4lkit capture --split-seconds 15m -o door_%Y%m%d_%H%M.mkv
  v4lkit capture -o - | ffmpeg -i - clip.webm
  v4lkit capture pattern: --seconds 2 -o test.mp4"""

_MEBIBYTE = 1 << 20
_TIME_LAPSE_FPS = 30


def _seconds(text: str) -> float:
    has_unit = text.rstrip()[-1:].isalpha()
    if (value := (quantities.seconds if has_unit else arguments.number)(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not more than 0")
    return value


def _bytes(text: str) -> int:
    if not (match := re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?) ?([kmgt]?)(i?)b?", text.lower())):
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500M or 2GiB")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** " kmgt".index(match[2] or " "))


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [CAMERA] -o FILE [options]"
    parser.add_argument(
        "camera",
        nargs="?",
        metavar="CAMERA",
        help="a path, a number, an id from `v4lkit list`, or pattern: (default: the first camera)",
    )
    group = parser.add_argument_group("when to stop (default: after one picture, or at Ctrl-C)")
    group.add_argument("-n", "--count", type=arguments.positive, metavar="FRAMES")
    group.add_argument("--seconds", type=_seconds, metavar="TIME", help="such as 90, 15m or 2h")
    group = parser.add_argument_group("long recordings")
    group.add_argument(
        "--every", type=_seconds, metavar="TIME", help="take a time-lapse: one picture this often"
    )
    group.add_argument(
        "--to-fps",
        metavar="RATE",
        help=f"the rate at which it plays (default: the camera's, or {_TIME_LAPSE_FPS} for "
        "a time-lapse)",
    )
    group.add_argument(
        "--split-seconds", type=_seconds, metavar="TIME", help="start a new file this often"
    )
    group.add_argument(
        "--split-bytes",
        type=_bytes,
        metavar="SIZE",
        help="start a new file at this size, such as 500M",
    )
    group = parser.add_argument_group("camera")
    group.add_argument("-f", "--format", metavar="NAME", help="the pixel format to ask for")
    group.add_argument("-s", "--size", type=arguments.size, metavar="WxH")
    group.add_argument("--fps", metavar="RATE")
    group.add_argument("--exact", action="store_true", help="fail if it grants anything else")
    group.add_argument(
        "--skip",
        type=arguments.integer,
        default=0,
        metavar="FRAMES",
        help="discard the first frames, while exposure settles",
    )
    group.add_argument("--io", metavar="METHOD", help="mmap, userptr, dmabuf or read")
    group.add_argument("--buffers", type=arguments.positive, metavar="N")
    group.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="for each frame")
    group.add_argument("--reconnect", action="store_true", help="go on after it is plugged back in")
    add_control_options(group)
    group = saving.add_output_options(
        parser,
        "a file, or - for a pipe; %%04d or {n:04d} stands for the frame's number, and "
        "%%Y%%m%%d_%%H%%M%%S for the date",
    )
    group.add_argument(
        "--queue",
        type=arguments.positive,
        default=DEFAULT_QUEUE_BYTES // _MEBIBYTE,
        metavar="MIB",
        help="memory for frames that wait for the disk (default: %(default)s)",
    )
    arguments.add_layout_options(parser.add_argument_group("to correct what the driver reports"))
    arguments.add_conversion_options(parser)


class _Capture:
    def __init__(
        self, camera: Camera, recorder: Recorder, count: int | None, seconds: float | None
    ):
        self._camera, self._recorder = camera, recorder
        self._count, self._seconds = count, seconds
        self._taken = self._seen = 0
        self._elapsed = 0.0
        self._before = camera.stats
        self._dropped = self._corrupt = 0

    def run_time_lapse(self, every: float) -> None:
        """The frames between the pictures are not wanted, so they are not counted as dropped."""
        started, number = time.monotonic(), 0
        while self._taken != self._count and number * every < (self._seconds or math.inf) - 1e-6:
            time.sleep(max(started + number * every - time.monotonic(), 0))
            self._taken += self._recorder.write(self._camera.latest())
            self._seen, self._elapsed = self._seen + 1, time.monotonic() - started
            # Counting from the start keeps the pictures from drifting. Missed ones stay missed.
            number = max(number + 1, math.floor(self._elapsed / every))

    def run(self) -> None:
        first = started = None
        for frame in self._camera.frames():
            now = time.monotonic()
            if started is None:
                first, started = frame.timestamp, now
            # The driver's clock is the exact one, but it may be missing, stand still or jump.
            timed = frame.timestamp - first if frame.timestamp and first else math.inf
            elapsed = timed if abs(timed - (now - started)) < 1 else now - started
            if self._seconds is not None and elapsed >= self._seconds - 1e-6:
                return
            self._taken += self._recorder.write(frame)
            self._seen, self._elapsed = self._seen + 1, elapsed
            stats = self._camera.stats
            self._dropped = stats.dropped - self._before.dropped
            self._corrupt = stats.corrupt - self._before.corrupt
            if self._taken == self._count:
                return
            del frame

    def status(self) -> Status:
        recorder = self._recorder
        parts = [counted(recorder.frames, "frame")]
        if len(recorder.files) > 1:
            parts[0] += f" in {len(recorder.files):,} files"
        if self._seen > 1 and self._elapsed > 0:
            rate = (self._seen - 1) / self._elapsed
            parts.append(f"{rate:.1f} fps" if rate >= 1 else f"one in {1 / rate:.1f} s")
        parts.append(f"{self._dropped + recorder.dropped:,} dropped")
        if recorder.dropped:
            parts[-1] += f" ({recorder.dropped:,} because writing was too slow)"
        if corrupt := self._corrupt + recorder.corrupt:
            parts.append(f"{corrupt:,} corrupt")
        if recorder.queued_bytes >= 16 * _MEBIBYTE:
            parts.append(f"{recorder.queued_bytes // _MEBIBYTE} MiB queued")
        if self._count is None:
            return Status(", ".join(parts), self._elapsed, self._seconds)
        return Status(", ".join(parts), recorder.frames, self._count)


def _open_camera(args: argparse.Namespace) -> Camera:
    given = {name: getattr(args, name) for name in ("size", "io", "buffers", "timeout")}
    return Camera(
        args.camera,
        pixel_format=args.format,
        fps=args.fps and as_rate(args.fps),
        exact=args.exact,
        reconnect=args.reconnect,
        controls=controls_at_opening(args),
        **{name: value for name, value in given.items() if value is not None},
        **arguments.layout_fields(args),
    )


def run(args: argparse.Namespace) -> int:
    with for_command_line(), interruptible():
        keywords = saving.output_keywords(args)
        recorder = Recorder(
            args.output,
            queue_bytes=args.queue * _MEBIBYTE,
            split_seconds=args.split_seconds,
            split_bytes=args.split_bytes,
            fps=args.to_fps or (_TIME_LAPSE_FPS if args.every else None),
            **keywords,
        )
        segments, count = saver_of(recorder), args.count
        if segments.saver.holds_one:
            if not (args.seconds or args.every or (count or 1) > 1):
                count = 1
            elif not segments.is_series:
                raise segments.saver.too_many_frames()
        with _open_camera(args) as camera:
            segments.suggest_fps(camera.fps and as_rate(camera.fps))
            # A time-lapse gets the pictures of an H.264 camera decoded.
            if not (args.every and is_video(camera.format.pixel_format)):
                segments.saver.prepare(camera.format)
            origin = f"{camera.name}, {camera.format}"
            for _ in camera.frames(args.skip):
                pass
            capture = _Capture(camera, recorder, count, args.seconds)
            try:
                with Progress(capture.status, args.quiet), recorder, camera:
                    if args.every:
                        capture.run_time_lapse(args.every)
                    else:
                        capture.run()
            except KeyboardInterrupt:
                # With no other end set, Ctrl-C is how a recording is meant to stop.
                if count or args.seconds or not recorder.frames:
                    raise
            finally:
                if recorder.frames and (not args.quiet or recorder.dropped):
                    name = recorder.files[0] if len(recorder.files) == 1 else segments.name
                    say(f"{name}: {capture.status().text}; from {origin}")
    return 0

"""A camera behind the page. One thread takes every frame, and keeps only the newest."""

import collections
import contextlib
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .._errors import DeviceError, Disconnected, Error, FormatError
from .._text import printable
from ..camera import Camera, cameras
from ..pixels import Frame
from ..pixels._internal import is_jpeg, is_video
from . import _modes
from ._controls import Panel
from ._feeds import Feeds
from ._pictures import FramePicture, Look, looks_of, number, png_of
from ._recording import Recording, record_kinds
from ._view import Answer, Download, Query, View, dated

_PATIENCE = 2.0
_RETRY = 0.5
_RATE_WINDOW = 2.0


class _Capture:
    """One open camera, and the thread that hands its frames to `deliver`."""

    def __init__(
        self, camera: Camera, deliver: Callable[[Frame], None], let_go: Callable[[], None]
    ) -> None:
        self.camera, self.panel, self.problem = camera, Panel(camera), ""
        self._times: collections.deque[float] = collections.deque(maxlen=2000)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(deliver, let_go), daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopping.set()
        self.camera.close()
        self._thread.join()
        self.panel.close()

    def _take(self) -> Frame:
        if is_video(self.camera.format.pixel_format):
            # Each picture builds on those before it, so all must be decoded, watched or not.
            return self.camera.latest(_PATIENCE)
        return next(iter(self.camera.frames(1, timeout=_PATIENCE)))

    def _run(self, deliver: Callable[[Frame], None], let_go: Callable[[], None]) -> None:
        while not self._stopping.is_set():
            try:
                deliver(self._take())
            except Error as error:
                if not self.problem:
                    let_go()
                self.problem = str(error)
                # An unplugged camera keeps its number for as long as a buffer or a node is held.
                if isinstance(error, Disconnected):
                    self.panel.close()
                self._stopping.wait(_RETRY)
            else:
                self.problem = ""
                self._times.append(time.monotonic())
        let_go()

    def rate(self) -> float:
        now, times = time.monotonic(), list(self._times)
        recent = [each for each in times if each > now - _RATE_WINDOW]
        recent = recent if len(recent) > 2 else times[-2:]
        if len(recent) < 2 or self.problem:
            return 0.0
        return (len(recent) - 1) / max(recent[-1] - recent[0], 1e-6)


class CameraView(View):
    """Opens the first of `sources`, and lets the page choose among them. With none, it opens the
    first camera, and the page may choose any. Recordings go into `folder`.
    """

    feeds: Feeds

    def __init__(
        self, open_camera: Callable[[str | None], Camera], sources: Sequence[str], folder: Path
    ) -> None:
        self.feeds = Feeds()
        self._open_camera, self._sources, self._folder = open_camera, sources, folder
        self._lock = threading.Lock()
        self._recording: Recording | None = None
        self._open(sources[0] if sources else None)

    def _open(self, source: str | None) -> None:
        camera = self._open_camera(source)
        self._chosen = source or camera.id
        self._capture = _Capture(camera, self._deliver, self._let_go)

    def close(self) -> None:
        self._capture.close()
        self._stop_recording()

    def _deliver(self, frame: Frame) -> None:
        self.feeds.put("", FramePicture(frame))
        if self._recording:
            self._recording.add(frame)

    def _let_go(self) -> None:
        """Keeps the last picture on show, but not in the driver's buffer."""
        with contextlib.suppress(DeviceError):
            self.feeds.put("", FramePicture(self._newest().frame.copy()))

    def answers(self) -> dict[str, Callable[[Query], Answer]]:
        return {
            "about": lambda _: {"kind": "camera", "record_kinds": record_kinds(), **self._title()},
            "status": self._status,
            "samples": lambda query: self._newest().samples(query),
            "snapshot": self._snapshot,
            "mode": lambda _: _modes.choices(self._capture.camera),
            "cameras": lambda _: {"value": self._chosen, "options": [*self._choices().items()]},
            "recording": self._recorded,
        }

    def actions(self) -> dict[str, Callable[[dict[str, Any]], None]]:
        return {
            "mode": self._change_mode,
            "control": lambda body: self._capture.panel.set(body.get("name"), body.get("value")),
            "reset": lambda _: self._capture.panel.reset(),
            "cameras": self._choose,
            "recording": self._record,
        }

    def _title(self) -> dict[str, str]:
        camera = self._capture.camera
        return {"name": printable(camera.name), "detail": printable(camera.path or camera.id)}

    def _status(self, query: Query) -> dict[str, Any]:
        with self._lock:
            capture = self._capture
            stats, fmt = capture.camera.stats, capture.camera.format
            return {
                **self._title(),
                "mode": _modes.mode_of(capture.camera),
                "looks": looks_of(fmt),
                "format": repr(fmt),
                "rate": capture.rate(),
                "frames": stats.frames,
                "dropped": stats.dropped,
                "corrupt": stats.corrupt,
                "reconnects": stats.reconnects,
                "problem": capture.problem,
                "recording": self._recording and self._recording.status(),
                **capture.panel.state(number(query, "revision")),
            }

    def _choices(self) -> dict[str, str]:
        """A label for each source that the page may open."""
        if self._sources:
            return {source: printable(source) for source in self._sources}
        found = {each.id: printable(f"{each.name} ({each.path})") for each in cameras()}
        return found if self._chosen in found else found | {self._chosen: self._title()["name"]}

    def _choose(self, body: dict[str, Any]) -> None:
        if (source := str(body.get("camera"))) not in self._choices():
            raise FormatError("That camera is not one of those on offer.")
        with self._lock:
            # Two cameras may not fit on one USB bus, so the old one goes first.
            self.close()
            try:
                self._open(source)
            except Error:
                with contextlib.suppress(Error):
                    self._open(self._chosen)
                raise

    def _change_mode(self, body: dict[str, Any]) -> None:
        with self._lock:
            self._stop_recording()
            _modes.change(self._capture.camera, body)

    def _stop_recording(self) -> None:
        if self._recording:
            self._recording.stop()

    def _record(self, body: dict[str, Any]) -> None:
        with self._lock:
            if body.get("kind") is None:
                self._stop_recording()
            elif not (self._recording and self._recording.running):
                self._recording = Recording(self._folder, body["kind"])

    def _recorded(self, query: Query) -> Download:
        recording = self._recording
        if not recording or recording.running or not recording.path.exists():
            raise FormatError("There is no finished recording.")
        return Download(recording.path.name, recording.path)

    def _newest(self) -> FramePicture:
        newest = self.feeds.find(None)
        if newest is None or not isinstance(newest.picture, FramePicture):
            raise DeviceError("No frame has come yet.")
        return newest.picture

    def _snapshot(self, query: Query) -> Download:
        """`Dump` reads a raw one's format from its name."""
        picture, kind = self._newest(), query.get("type", "png")
        fmt, stem = picture.frame.format, dated("snapshot")
        if kind == "png":
            return Download(f"{stem}.png", png_of(picture.rgb(Look.of(query))))
        if kind != "raw":
            raise FormatError("A snapshot is png or raw.")
        if is_jpeg(fmt.pixel_format):
            return Download(f"{stem}.jpg", picture.frame.to_jpeg())
        name = "".join(
            c for c in fmt.pixel_format.name if c.isascii() and (c.isalnum() or c == "_")
        )
        padded = fmt.strides != fmt.replace(strides=None, align=None).strides
        stride = f"_stride{fmt.strides[0]}" if padded else ""
        return Download(
            f"{stem}_{fmt.width}x{fmt.height}_{name}{stride}.raw", picture.frame.tobytes()
        )

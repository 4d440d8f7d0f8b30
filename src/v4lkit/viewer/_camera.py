"""A camera behind the page.

One thread takes every frame and keeps only the newest. Pages ask for a picture when they are ready
for one, so a slow page sees fewer frames and nothing queues up for it.
"""

import collections
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from .._errors import DeviceError, Disconnected, Error, FormatError
from .._text import printable
from ..camera import Camera
from ..pixels import Format, Frame
from ..pixels._internal import is_jpeg, is_video
from ._controls import Panel
from ._modes import mode_of
from ._pictures import Shot, number

_PATIENCE = 2.0
_RETRY = 0.5
_RATE_WINDOW = 2.0


class CameraView:
    def __init__(self, camera: Camera) -> None:
        self.camera, self.panel = camera, Panel(camera)
        self.newest: tuple[int, Shot | None] = 0, None
        """How many frames have come, and the last of them."""
        self._times: collections.deque[float] = collections.deque(maxlen=2000)
        self._problem = ""
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self, announce: Callable[[], object]) -> None:
        """`announce` is called after each frame, in the camera's thread."""
        self._thread = threading.Thread(target=self._run, args=(announce,), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self.camera.close()
        if self._thread:
            self._thread.join()
        self.panel.close()
        self.newest = 0, None

    def _take(self) -> Frame:
        if is_video(self.camera.format.pixel_format):
            # Each picture builds on those before it, so all must be decoded, watched or not.
            rgb = self.camera.read(timeout=_PATIENCE)
            return Frame(rgb, Format("RGB24", rgb.shape[1], rgb.shape[0]))
        return next(iter(self.camera.frames(1, timeout=_PATIENCE)))

    def _run(self, announce: Callable[[], object]) -> None:
        while not self._stopping.is_set():
            try:
                shot = Shot(self._take())
            except Error as error:
                self._problem = str(error)
                # An unplugged camera keeps its number for as long as a buffer or a node is held.
                if isinstance(error, Disconnected):
                    self.panel.close()
                if self.newest[1]:
                    self.newest = self.newest[0], Shot(self.newest[1].frame.copy())
                self._stopping.wait(_RETRY)
                continue
            self._problem = ""
            self._times.append(time.monotonic())
            self.newest = self.newest[0] + 1, shot
            del shot
            announce()

    def about(self) -> dict[str, Any]:
        camera = self.camera
        where = camera.path or camera.id
        return {"kind": "camera", "name": printable(camera.name), "detail": printable(where)}

    def _rate(self) -> float:
        now, times = time.monotonic(), list(self._times)
        recent = [each for each in times if each > now - _RATE_WINDOW]
        recent = recent if len(recent) > 2 else times[-2:]
        if len(recent) < 2 or self._problem:
            return 0.0
        return (len(recent) - 1) / max(recent[-1] - recent[0], 1e-6)

    def status(self, query: Mapping[str, str]) -> dict[str, Any]:
        stats, fmt = self.camera.stats, self.camera.format
        return {
            "mode": mode_of(self.camera),
            "family": fmt.pixel_format.family,
            "format": repr(fmt),
            "rate": self._rate(),
            "frames": stats.frames,
            "dropped": stats.dropped,
            "corrupt": stats.corrupt,
            "reconnects": stats.reconnects,
            "problem": self._problem,
            **self.panel.state(number(query, "revision")),
        }

    def shot(self, query: Mapping[str, str]) -> Shot:
        if (shot := self.newest[1]) is None:
            raise DeviceError(self._problem or "No frame has come yet.")
        return shot

    def snapshot(self, query: Mapping[str, str]) -> tuple[str, bytes]:
        """A file's name and content. `Dump` reads a raw one's format from that name."""
        shot, kind = self.shot(query), query.get("type", "png")
        fmt, stem = shot.frame.format, time.strftime("snapshot_%Y%m%d-%H%M%S")
        if kind == "png":
            return f"{stem}.png", shot.encoded(lossless=True, enhance=bool(query.get("enhance")))
        if kind != "raw":
            raise FormatError("A snapshot is png or raw.")
        if is_jpeg(fmt.pixel_format):
            return f"{stem}.jpg", shot.frame.to_jpeg()
        name = "".join(
            c for c in fmt.pixel_format.name if c.isascii() and (c.isalnum() or c == "_")
        )
        padded = fmt.strides != fmt.replace(strides=None, align=None).strides
        stride = f"_stride{fmt.strides[0]}" if padded else ""
        return f"{stem}_{fmt.width}x{fmt.height}_{name}{stride}.raw", shot.frame.tobytes()

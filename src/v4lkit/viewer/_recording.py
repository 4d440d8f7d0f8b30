"""What the page's Record button writes. The page picks the type of file, and never its name."""

import importlib.util
import itertools
import shutil
import threading
import time
from pathlib import Path
from typing import Any

from .._errors import Error, FormatError
from .._text import printable
from ..dumps import Recorder
from ..pixels import Frame
from ._view import dated

# A page that is closed leaves its recording running, and a board with a full disk may not boot.
SPARE_BYTES = 200_000_000
_CHECK_DISK_EVERY = 0.25


def record_kinds() -> list[str]:
    video = ["mp4", "mkv"] if importlib.util.find_spec("av") else []
    return [*video, "mjpeg", "y4m", "raw"]


def _free_name(folder: Path, kind: str) -> Path:
    stem = dated("recording")
    numbers = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    return next(path for each in numbers if not (path := folder / f"{stem}{each}.{kind}").exists())


class Recording:
    """A failure ends it, with the frames so far in the file and the cause in `problem`."""

    def __init__(self, folder: Path, kind: Any) -> None:
        if kind not in record_kinds():
            raise FormatError(f"A recording is one of {', '.join(record_kinds())}.")
        self.path = _free_name(folder, kind)
        self._check_disk()
        self._recorder = Recorder(self.path)
        self._lock = threading.Lock()
        self._taking = self.running = True
        self.problem = ""

    def _check_disk(self) -> None:
        self._checked_at = time.monotonic()
        if shutil.disk_usage(self.path.parent).free < SPARE_BYTES:
            raise Error(
                f"Less than {SPARE_BYTES // 10**6} MB are free in {printable(self.path.parent)}."
            )

    def add(self, frame: Frame) -> None:
        try:
            with self._lock:
                if not self._taking:
                    return
                if time.monotonic() > self._checked_at + _CHECK_DISK_EVERY:
                    self._check_disk()
                self._recorder.write(frame)
        except (Error, OSError) as error:
            self.problem = f"It has stopped. {error}"
            self.stop()

    def stop(self) -> None:
        with self._lock:
            taking, self._taking = self._taking, False
        if not taking:
            return
        try:
            self._recorder.close()
        except (Error, OSError) as error:
            self.problem = self.problem or str(error)
        self.running = False

    def status(self) -> dict[str, Any]:
        return {
            "name": self.path.name,
            "path": printable(self.path),
            "running": self.running,
            "frames": self._recorder.frames,
            "dropped": self._recorder.dropped,
            "problem": self.problem,
        }

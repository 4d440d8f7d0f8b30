"""What a Camera needs of wherever its frames come from."""

import errno
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Protocol

from ..._errors import DeviceError, Disconnected, FormatError, Unsupported
from ..._text import suggestion
from ...pixels import Format, Frame
from ...pixels._internal import FORMAT_KEYWORDS
from ...v4l2 import Controls, Device, UvcMetadata
from ...v4l2._internal import Arrays, ControlValues, DmaBuffers, apply_controls
from .._negotiation import Request


@dataclass(frozen=True)
class Stats:
    """What became of a camera's frames so far. Each is in exactly one of the first four counts."""

    frames: int
    """Delivered."""
    dropped: int
    """Lost by the driver, usually because no buffer was free."""
    corrupt: int
    """Flagged as damaged, cut short or undecodable, and so not delivered."""
    skipped: int
    """Passed over by `read()` or `latest()` for a newer one."""
    bytes: int
    """The size of the delivered frames, before conversion."""
    reconnects: int


@dataclass(frozen=True)
class Setup:
    """What the user wants of a source."""

    request: Request
    overrides: Mapping[str, Any]
    exact: bool

    def __post_init__(self) -> None:
        for name in self.overrides:
            if name not in FORMAT_KEYWORDS:
                known = (
                    *FORMAT_KEYWORDS,
                    "size",
                    "fps",
                    "pixel_format",
                    "io",
                    "buffers",
                    "timeout",
                )
                raise FormatError(f"Camera has no option {name!r}.{suggestion(name, known)}")

    def corrected(self, fmt: Format) -> Format:
        return fmt.replace(**self.overrides) if self.overrides else fmt

    def for_request(self, request: Request) -> "Setup":
        """The same for another mode. A layout belongs to one size and pixel format."""
        old = self.request
        same = (request.pixel_format, request.size) == (old.pixel_format, old.size)
        stale: tuple[str, ...] = () if same else ("strides", "offsets")
        stale += () if request.pixel_format == old.pixel_format else ("byteorder", "shift")
        kept = {name: value for name, value in self.overrides.items() if name not in stale}
        return Setup(request, kept, self.exact)


@dataclass(frozen=True)
class DeviceOptions:
    """The keywords of `Camera` that only a device has a use for."""

    io: str | None
    buffers: int | None
    dmabufs: DmaBuffers | None
    arrays: Arrays | None
    reconnect: bool
    metadata: bool


class Ended(Disconnected):
    """A replay has no more frames."""


class Feed(Protocol):
    """What reading needs of a `Source`, whose methods these are."""

    timeout: float

    @property
    def format(self) -> Format: ...
    @property
    def fps(self) -> Fraction | None: ...
    @property
    def measured_fps(self) -> float | None: ...
    @property
    def reconnects(self) -> int: ...
    def take(self, deadline: float, fresh_at: float) -> Frame | None: ...
    def losses(self) -> tuple[int, int]: ...
    def watched_fd(self) -> int | None: ...
    def silence(self, damaged: bool) -> DeviceError | str: ...
    def request_key_frame(self) -> None: ...


class Source(ABC):
    """`take`, `configure` and `close` may be called from different threads at once."""

    name: str
    id: str
    path: Path | None = None
    io: str | None = None
    device: Device | None = None
    format: Format
    fps: Fraction | None
    reason: str
    closed = False
    reconnects = 0
    # The camera's timeout, for the waits that are not reads.
    timeout = math.inf

    @property
    @abstractmethod
    def controls(self) -> Controls: ...

    @abstractmethod
    def configure(self, setup: Setup) -> None:
        """Starts to deliver in the mode nearest to the setup's."""

    @abstractmethod
    def take(self, deadline: float, fresh_at: float) -> Frame | None:
        """The next frame, or None at the deadline. Raises CorruptFrame for a damaged one.

        If `fresh_at` is positive, frames that were out of date by then are passed over.
        """

    @abstractmethod
    def losses(self) -> tuple[int, int]:
        """How many frames were dropped, and how many passed over."""

    @abstractmethod
    def fileno(self) -> int:
        """Readable when a frame is ready."""

    @abstractmethod
    def close(self) -> None: ...

    def start(self, setup: Setup, controls: ControlValues | None) -> None:
        """The first `configure`, which also sets the controls."""
        self.configure(setup)
        if controls is not None:
            apply_controls(self.controls, controls)

    @property
    def measured_fps(self) -> float | None:
        return float(self.fps) if self.fps else None

    def request_key_frame(self) -> None:  # noqa: B027
        """Makes a compressed stream decodable again soon, if there is a way."""

    def metadata(self, frame: Frame) -> UvcMetadata | None:
        raise Unsupported(f"{self} collects no metadata. Open a USB camera with metadata=True.")

    def watched_fd(self) -> int | None:
        """What to wait on for the next frame; None if only time can help."""
        return self.fileno()

    def silence(self, damaged: bool) -> DeviceError | str:
        """Why no frame, or no whole one, comes: an error to raise, or advice for a Timeout."""
        return ""

    @contextmanager
    def paused(self) -> Iterator[None]:
        yield

    def export(self, frame: Frame) -> tuple[int, ...]:
        raise Unsupported(f"{self} has no DMA buffers: it is not a device.")

    def closed_error(self) -> DeviceError:
        return DeviceError(f"{self} has been closed; open it again to use it.", errno.EBADF)

    def forked_error(self) -> DeviceError:
        return DeviceError(
            f"{self} was opened by the process that this one was forked from, and only that one "
            "can use it. Open the camera in the process that reads it.",
            errno.EBADF,
        )

    def __str__(self) -> str:
        return str(self.path or self.id)

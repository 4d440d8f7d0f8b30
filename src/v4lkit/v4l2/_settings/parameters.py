"""Stream parameters: the frame rate, high-quality mode and the buffers behind read and write."""

import errno
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..._errors import Unsupported
from ..._kernel.handle import fill, new
from ..._native._device import lib
from .._core.capabilities import BufferType, DeviceBase
from .._core.geometry import interval_for, rate_of


@dataclass(frozen=True)
class StreamParameters:
    """`fps` is None if the driver does not know it. `buffers` serve `read` or `write` calls."""

    fps: Fraction | None
    can_set_fps: bool
    high_quality: bool
    can_set_high_quality: bool
    buffers: int


def _layout(struct: Any) -> tuple[Any, str, str]:
    """The half of the union that is in use, and its names for the mode and the buffer count."""
    if BufferType(struct.type).is_output:
        return struct.parm.output, "outputmode", "writebuffers"
    return struct.parm.capture, "capturemode", "readbuffers"


def _parameters(struct: Any) -> StreamParameters:
    parm, mode, buffers = _layout(struct)
    return StreamParameters(
        fps=rate_of(parm.timeperframe),
        can_set_fps=bool(parm.capability & lib.V4L2_CAP_TIMEPERFRAME),
        high_quality=bool(getattr(parm, mode) & lib.V4L2_MODE_HIGHQUALITY),
        can_set_high_quality=bool(parm.capability & lib.V4L2_MODE_HIGHQUALITY),
        buffers=getattr(parm, buffers),
    )


class ParameterCalls(DeviceBase):
    def get_parameters(self, type: BufferType | str | None = None) -> StreamParameters:
        """The stream parameters that are set now."""
        return _parameters(self._read_parameters(type))

    def set_parameters(
        self,
        *,
        fps: float | Fraction | None = None,
        high_quality: bool | None = None,
        buffers: int | None = None,
        type: BufferType | str | None = None,
    ) -> StreamParameters:
        """Changes the parameters that are given, and returns what the driver granted."""
        struct = self._read_parameters(type)
        parm, mode, count = _layout(struct)
        if fps is not None:
            parm.timeperframe = interval_for(fps)
        if high_quality is not None:
            setattr(parm, mode, lib.V4L2_MODE_HIGHQUALITY if high_quality else 0)
        if buffers is not None:
            fill(parm, **{count: buffers})
        self._node.ioctl("VIDIOC_S_PARM", struct)
        return _parameters(struct)

    def get_fps(self, type: BufferType | str | None = None) -> Fraction | None:
        """The frames per second, or None if the driver does not say."""
        try:
            return self.get_parameters(type).fps
        except Unsupported:
            return None

    def set_fps(
        self, fps: float | Fraction, type: BufferType | str | None = None
    ) -> Fraction | None:
        """Asks for a rate and returns the one granted. Set the format first: it resets the rate."""
        if not self.get_parameters(type).can_set_fps:
            raise Unsupported(f"VIDIOC_S_PARM failed on {self.path}: its frame rate is fixed.")
        return self.set_parameters(fps=fps, type=type).fps

    def _read_parameters(self, type: BufferType | str | None) -> Any:
        kind = self._buffer_type(type, "VIDIOC_G_PARM")
        struct = new("v4l2_streamparm", type=kind)
        # The kernel asks some drivers for their TV standard instead, and a camera input has none.
        result = self._node.ioctl("VIDIOC_G_PARM", struct, allow=(errno.EINVAL, errno.ENODATA))
        if result < 0:
            raise Unsupported(
                f"VIDIOC_G_PARM failed on {self.path}: {kind.name.lower()} has no parameters.",
                -result,
            )
        return struct

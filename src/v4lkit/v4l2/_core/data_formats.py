"""The formats of buffers that hold no picture: metadata and software-defined radio."""

from dataclasses import dataclass
from typing import Any

from ..._errors import FormatError, Unsupported
from ..._kernel.handle import fill, new
from ...pixels._internal import fourcc_code, from_code
from .capabilities import BufferType, DeviceBase


@dataclass(frozen=True)
class DataFormat:
    """What the buffers of a metadata or SDR node hold, such as "UVCH" or "CU08"."""

    fourcc: str
    buffer_size: int


class DataFormatCalls(DeviceBase):
    def get_data_format(self, type: BufferType | str | None = None) -> DataFormat:
        """The metadata or SDR format that is set now. `formats()` lists those on offer."""
        return self._exchange_data_format("VIDIOC_G_FMT", type, 0)

    def set_data_format(
        self, fourcc: str | int, type: BufferType | str | None = None
    ) -> DataFormat:
        """Asks for a metadata or SDR format and returns what the driver granted."""
        if isinstance(fourcc, str):
            if not 1 <= len(fourcc) <= 4 or not fourcc.isascii():
                raise FormatError(f'{fourcc!r} is no fourcc: give four letters, as in "CU08".')
            fourcc = fourcc_code(fourcc)
        return self._exchange_data_format("VIDIOC_S_FMT", type, fourcc)

    def _exchange_data_format(
        self, request: str, type: BufferType | str | None, code: int
    ) -> DataFormat:
        kind = self._buffer_type(type, request)
        struct = new("v4l2_format", type=kind)
        part: Any
        if kind.name.startswith("META_"):
            part, name = struct.fmt.meta, "dataformat"
        elif kind.name.startswith("SDR_"):
            part, name = struct.fmt.sdr, "pixelformat"
        else:
            raise Unsupported(
                f"{request} failed on {self.path}: {kind.name.lower()} is neither metadata nor SDR."
            )
        fill(part, **{name: code})
        self._node.ioctl(request, struct)
        return DataFormat(from_code(getattr(part, name)).fourcc, part.buffersize)

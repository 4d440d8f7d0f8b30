"""The formats of buffers that hold no picture: metadata and software-defined radio."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..._errors import FormatError, Unsupported
from ..._kernel.handle import fill, new
from ..._native._device import lib
from ...pixels._internal import fourcc_code, from_code
from .capabilities import BufferType, DeviceBase
from .geometry import Size, as_size


@dataclass(frozen=True)
class DataFormat:
    """What the buffers of a metadata or SDR node hold, such as "UVCH" or "CU08".

    Metadata that comes in rows, as a sensor's embedded data does, has a `size` and a `stride`.
    """

    fourcc: str
    buffer_size: int
    size: Size | None = None
    stride: int | None = None


class DataFormatCalls(DeviceBase):
    def get_data_format(self, type: BufferType | str | None = None) -> DataFormat:
        """The metadata or SDR format that is set now. `formats()` lists those on offer."""
        return self._exchange_data_format("VIDIOC_G_FMT", type, 0)

    def set_data_format(
        self,
        fourcc: str | int,
        type: BufferType | str | None = None,
        *,
        size: Sequence[int] | None = None,
    ) -> DataFormat:
        """Asks for a metadata or SDR format and returns what the driver granted.

        `size` is for metadata that comes in rows, which Linux 6.10 added.
        """
        if isinstance(fourcc, str):
            if not 1 <= len(fourcc) <= 4 or not fourcc.isascii():
                raise FormatError(f'{fourcc!r} is no fourcc: give four letters, as in "CU08".')
            fourcc = fourcc_code(fourcc)
        return self._exchange_data_format("VIDIOC_S_FMT", type, fourcc, size)

    def _exchange_data_format(
        self,
        request: str,
        type: BufferType | str | None,
        code: int,
        size: Sequence[int] | None = None,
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
        lines = lib.vk_meta_lines(struct)
        if size is not None:
            lines[0], lines[1] = as_size(size)
        self._node.ioctl(request, struct)
        rows = (Size(lines[0], lines[1]), lines[2]) if lines[0] and lines[1] else (None, None)
        return DataFormat(from_code(getattr(part, name)).fourcc, part.buffersize, *rows)

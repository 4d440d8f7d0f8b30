"""What the decoders of compressed formats have in common."""

from typing import Any

import numpy as np

from .._engine.outputs import check_apart
from .._engine.planes import as_array, as_arrays, joined_bytes
from .._formats.format import Format
from .._formats.types import Bytes


def coded_bytes(data: Any, out: Any = None) -> Bytes:
    """The frame as one run of bytes, which `out` must not overlap."""
    if out is None and type(data) is bytes:
        return np.frombuffer(data, np.uint8)
    coded = joined_bytes(as_arrays(data))
    if out is not None:
        given = out if isinstance(out, list | tuple) else [out]
        buffers = [each for each in given if isinstance(each, np.ndarray | bytearray | memoryview)]
        check_apart([coded], [_view(each) for each in buffers])
    return coded


def _view(buffer: Any) -> Any:
    return buffer if isinstance(buffer, np.ndarray) else as_array(buffer)


def decoded_format(source: Format, name: str, width: int, height: int, **stated: Any) -> Format:
    """A decoder's output, with the light and the fields of what was coded."""
    kept = {key: getattr(source, key) for key in ("colorspace", "transfer", "field")}
    return Format(name, width, height, **(kept | stated))

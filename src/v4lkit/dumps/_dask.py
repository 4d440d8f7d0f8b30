"""A dump as a lazy Dask array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import Error, FormatError
from ..pixels import Converter, ConvertOptions, Format, Frame

_CHUNK_BYTES = 1 << 26


class _ConvertedFrames:
    """Just enough of an array for `dask.array.from_array`. Workers open the file themselves."""

    def __init__(self, dump: Sequence[Frame], converter: Converter) -> None:
        self._dump, self._converter = dump, converter
        first = converter(dump[0])
        self.shape, self.dtype, self.ndim = (len(dump), *first.shape), first.dtype, first.ndim + 1
        self.frame_bytes = first.nbytes

    def __getitem__(self, key: tuple[slice, ...]) -> NDArray[Any]:
        indices = range(self.shape[0])[key[0]]
        block = np.empty((len(indices), *self.shape[1:]), self.dtype)
        for out, index in zip(block, indices, strict=True):
            self._converter(self._dump[index], out=out)
        return block[(slice(None), *key[1:])]


def to_dask(
    dump: Sequence[Frame],
    fmt: Format,
    to: Any,
    frames_per_chunk: int | None,
    options: ConvertOptions,
) -> Any:
    try:
        import dask.array
    except ImportError:
        raise Error("Dump.to_dask() needs Dask: pip install 'v4lkit[dask]'.") from None
    if frames_per_chunk is not None and frames_per_chunk < 1:
        raise FormatError(f"frames_per_chunk must be 1 or more, not {frames_per_chunk}.")
    # Dask already keeps every core busy.
    options = {"threads": 1, **options}
    frames = _ConvertedFrames(dump, Converter(fmt, to, **options))
    length = frames_per_chunk or max(_CHUNK_BYTES // frames.frame_bytes, 1)
    from_array: Any = dask.array.from_array
    return from_array(
        frames,
        chunks=(length, *frames.shape[1:]),
        name=False,
        fancy=False,
        meta=np.empty((0,) * frames.ndim, frames.dtype),
    )

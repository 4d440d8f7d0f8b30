"""Memory for buffers that does not come from the driver: DMA heaps, and the program's own."""

import os
from collections.abc import Generator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ..._errors import FormatError
from ..._native._device import ffi
from ...pixels._internal import Buffer

# Each buffer's descriptor, or one for each of its planes.
DmaBuffers = Sequence[int | Sequence[int]]
# Each buffer's array, or one for each of its planes.
Arrays = Sequence[Buffer | Sequence[Buffer]]

HEAPS = Path("/dev/dma_heap")
# The heaps of cached memory. The contiguous ones come first, since any hardware can use those.
_CACHED = ("vidbuf_cached", "linux,cma", "default_cma_region", "reserved", "system")


class Imports(NamedTuple):
    """A `struct vk_import` for each plane of each buffer, and what keeps their memory alive."""

    planes: list[dict[str, Any]]
    pinned: list[Any]


def open_heaps() -> Generator[int, None, None]:
    """A descriptor of each cached heap that we may use. It is closed when the next is asked for."""
    for name in _CACHED:
        try:
            fd = os.open(HEAPS / name, os.O_RDONLY | os.O_CLOEXEC)
        except OSError:
            continue
        try:
            yield fd
        finally:
            os.close(fd)


def import_dmabufs(dmabufs: DmaBuffers, sizes: Sequence[int]) -> Imports:
    buffers = [each if isinstance(each, Sequence) else (each,) for each in dmabufs]
    descriptors = [fd for each in buffers for fd in each]
    if any(len(each) != len(sizes) for each in buffers) or not all(
        isinstance(fd, int) and 0 <= fd < 2**31 for fd in descriptors
    ):
        raise FormatError(
            f"`dmabufs` must give {len(sizes)} descriptor(s) for each buffer, one for "
            f"each plane, not {dmabufs!r}."
        )
    return Imports([{"dmabuf": fd} for fd in descriptors], [])


def import_arrays(arrays: Arrays, sizes: Sequence[int], earlier: Sequence[Any]) -> Imports:
    """`earlier` is what the queue has pinned so far."""
    needs = f"{' + '.join(f'{size:,}' for size in sizes)} bytes"
    if not hasattr(arrays, "__len__") or not len(arrays):
        raise FormatError(f"`arrays` must be a list with one array of {needs} for each buffer.")
    pinned = []
    for number, each in enumerate(arrays):
        planes = [
            _pin(plane, number) for plane in (each if isinstance(each, list | tuple) else [each])
        ]
        if len(planes) != len(sizes) or any(map(int.__lt__, map(len, planes), sizes)):
            has = " + ".join(f"{len(plane):,}" for plane in planes)
            raise FormatError(f"arrays[{number}] has {has} bytes, but a buffer needs {needs}.")
        pinned += planes
    spans = sorted((int(ffi.cast("uintptr_t", each)), len(each)) for each in (*earlier, *pinned))
    if any(start + size > after for (start, size), (after, _) in pairwise(spans)):
        raise FormatError("Some of `arrays` share memory, so frames would overwrite each other.")
    return Imports([{"data": each, "length": min(len(each), 2**32 - 1)} for each in pinned], pinned)


def _pin(array: Any, number: int) -> Any:
    try:
        view = memoryview(array)
        if view.c_contiguous and "O" not in view.format:
            return ffi.from_buffer("uint8_t[]", array, require_writable=True)
    except (TypeError, ValueError, BufferError):
        pass
    raise FormatError(
        f"The driver cannot write into arrays[{number}]: it must be a writable, contiguous array "
        "of numbers."
    )

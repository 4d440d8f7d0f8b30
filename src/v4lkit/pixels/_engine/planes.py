"""Finds the planes of a frame in whatever the caller holds it in, without copying if it can."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import CorruptFrame, FormatError
from .._formats.format import Format
from .._formats.padding import without_last_padding, wrong_size
from .._formats.types import Bytes


def as_array(data: Any) -> NDArray[Any]:
    """A view of any buffer, which keeps the buffer alive."""
    if not isinstance(data, np.ndarray):
        try:
            view = memoryview(data)
        except TypeError:
            if not hasattr(data, "__array_interface__") and not hasattr(data, "__array__"):
                raise FormatError(
                    "Frame data must be a buffer (bytes, memoryview, mmap, ndarray) or a sequence "
                    f"of them, not {type(data).__name__}."
                ) from None
            data = np.asarray(data)
        except ValueError as error:
            raise FormatError(f"Cannot read the frame data: {error}.") from None
        else:
            flat = view.c_contiguous and view.ndim <= 1
            data = np.frombuffer(view, np.uint8) if flat else np.asarray(view)
    if data.dtype.kind not in "uiSV" or data.dtype.hasobject:
        raise FormatError(f"Frame data must hold integers, not {data.dtype}: use uint8 or uint16.")
    array: NDArray[Any] = np.asarray(data)
    return array


def flat_bytes(array: NDArray[Any]) -> Bytes:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


def as_rows(array: NDArray[Any]) -> Bytes | None:
    """The array as rows of bytes, if each of its rows is in one piece."""
    if array.ndim < 2 or not array.size or not array[0].flags.c_contiguous:
        return None
    return array.reshape(len(array), -1).view(np.uint8)


def _plane_in(flat: Bytes, fmt: Format, index: int, offset: int) -> Bytes:
    storage, stride = fmt.pixel_format._storage, fmt.strides[index]
    plane, used = flat[offset : offset + fmt.plane_sizes[index]], storage.planes[index]
    if len(plane) < fmt.plane_sizes[index]:
        shape = used.rows(fmt.height), used.row_bytes(fmt.width)
        return np.lib.stride_tricks.as_strided(plane, shape, (stride, 1))
    rows = plane.reshape(-1, stride)
    return rows if storage.arrangement else rows[:, : used.row_bytes(fmt.width)]


def _shaped_plane(array: NDArray[Any], fmt: Format, index: int) -> Bytes | None:
    """The plane, if the array's own shape says where its rows are."""
    storage = fmt.pixel_format._storage
    plane = storage.planes[index]
    rows = None if storage.arrangement else as_rows(array)
    needed = plane.row_bytes(fmt.width)
    if rows is None or rows.shape not in {
        (plane.rows(fmt.height), length) for length in (needed, fmt.strides[index])
    }:
        return None
    return rows[:, :needed]


def _check_shape(array: NDArray[Any], fmt: Format) -> None:
    """Refuses an array that has enough bytes, but whose shape or type shows another picture."""
    shape, (width, height) = array.shape, fmt.size
    if width != height > 1 < width and shape[:2] == (width, height):
        raise FormatError(
            f"The array's shape is {shape}, which is {height} wide and {width} "
            f"high, but the format is {fmt}. Format takes the width first."
        )
    storage = fmt.pixel_format._storage
    if fmt.offsets != (0,) or storage.arrangement or array.ndim < 2:
        return
    channels = len(storage.planes[0].samples)
    if channels > 1 and shape == (channels, height, width) != (height, width, channels):
        raise FormatError(f"The array's shape is {shape}, but {fmt} has its channels last.")
    if len(array) == height > 1 and array[0].nbytes > fmt.strides[0] and fmt._allows_surplus:
        raise FormatError(
            f"The array's shape is {shape} and its type {array.dtype}, which makes rows of "
            f"{array[0].nbytes:,} bytes; those of {fmt!r} have {fmt.strides[0]:,}."
        )


def _planes_in_one(array: NDArray[Any], fmt: Format) -> list[Bytes]:
    _check_shape(array, fmt)
    if not array.flags.c_contiguous and fmt.offsets == (0,):
        plane = _shaped_plane(array, fmt, 0)
        if plane is not None:
            return [plane]
    # Only the exact length shows that what is missing is the last row's padding.
    short = array.nbytes < fmt.nbytes and array.nbytes != without_last_padding(fmt).nbytes
    if short or (array.nbytes > fmt.nbytes and not fmt._allows_surplus):
        what = "The buffer" if array.itemsize == 1 else f"The {array.dtype} array"
        raise wrong_size(what, array.nbytes, fmt)
    flat = flat_bytes(array)
    return [_plane_in(flat, fmt, index, offset) for index, offset in enumerate(fmt.offsets)]


def _one_plane(array: NDArray[Any], fmt: Format, index: int) -> Bytes:
    plane = _shaped_plane(array, fmt, index)
    if plane is not None:
        return plane
    size = fmt.plane_sizes[index]
    problem = f"Plane {index} holds {array.nbytes:,} bytes; {fmt} needs {size:,} there."
    if array.nbytes < size and array.nbytes != without_last_padding(fmt).sizes[index]:
        raise CorruptFrame(f"{problem} It is cut short, or the format is wrong.")
    if array.nbytes > size and not fmt._allows_surplus:
        raise FormatError(f"{problem} A surplus usually means padding: pass strides or align.")
    return _plane_in(flat_bytes(array), fmt, index, 0)


def as_arrays(data: Any) -> list[NDArray[Any]]:
    if type(data) is np.ndarray and data.dtype.char == "B":
        return [data]
    return [as_array(each) for each in (data if isinstance(data, list | tuple) else [data])]


def find_planes(arrays: Sequence[NDArray[Any]], fmt: Format) -> list[Bytes]:
    """Each plane as rows of bytes. A re-ordered plane keeps its padding, and is in one piece."""
    if len(arrays) == 1:
        return _planes_in_one(arrays[0], fmt)
    if len(arrays) != len(fmt.strides):
        raise FormatError(
            f"Got {len(arrays)} buffers, but {fmt.pixel_format} has {len(fmt.strides)} "
            "planes. Pass one buffer, or one for each plane."
        )
    return [_one_plane(array, fmt, index) for index, array in enumerate(arrays)]


def joined_bytes(arrays: Sequence[NDArray[Any]]) -> Bytes:
    """The buffers end to end. Only several are copied."""
    parts = [flat_bytes(array) for array in arrays] or [np.empty(0, np.uint8)]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)

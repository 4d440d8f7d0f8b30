"""Makes the array for a result, or checks the one that the caller brings."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from .._formats.types import Bytes
from .planes import as_array, as_rows, find_planes
from .task import Task


def new_result(task: Task) -> NDArray[Any]:
    """Padding is zero, so that the same picture always gives the same bytes."""
    shape, dtype = task.result
    return (np.zeros if len(shape) == 1 else np.empty)(shape, dtype)


def check_apart(inputs: Sequence[NDArray[Any]], outputs: Sequence[NDArray[Any]]) -> None:
    if any(np.may_share_memory(*pair) for pair in product(inputs, outputs)):
        raise FormatError("out overlaps the input. Pass an array of its own.")


def _separate(planes: list[Bytes]) -> list[Bytes]:
    if any(np.shares_memory(*pair) for pair in combinations(planes, 2)):
        raise FormatError("The planes of out overlap each other.")
    return planes


def _view_of_tensor(out: Any) -> Any:
    """An array in the memory of a torch tensor or another DLPack one. All else is left as it is."""
    is_buffer = hasattr(out, "tobytes")  # as arrays and Frames are, which have DLPack too
    if is_buffer or not hasattr(out, "__dlpack__"):
        return out
    if getattr(out, "requires_grad", False):
        raise FormatError("out is a tensor that records gradients. Pass out.detach().")
    if not getattr(out, "is_cpu", True):
        raise FormatError(
            f"out is on {out.device}. Pass a tensor on the CPU, and copy that to the device."
        )
    try:
        # Through DLPack before 1.0, which older releases of torch or numpy speak, all is read-only.
        return out.numpy() if hasattr(out, "data_ptr") else np.from_dlpack(out)
    except (BufferError, RuntimeError, TypeError, ValueError) as error:
        raise FormatError(f"out is a tensor that cannot be written to here: {error}") from None


def _writable(out: Any) -> NDArray[Any]:
    out = _view_of_tensor(out)
    try:
        array = out if isinstance(out, np.ndarray) else as_array(memoryview(out))
    except TypeError:
        raise FormatError(f"out must be an array or a buffer, not {type(out).__name__}.") from None
    if not array.flags.writeable:
        raise FormatError("out is read-only. Pass an array that can be written to.")
    return array


def _shaped_planes(array: NDArray[Any], task: Task) -> list[Bytes]:
    shape, dtype = task.result
    if array.shape != shape or array.dtype != dtype:
        raise FormatError(
            f"out must be {dtype} of shape {shape}, not {array.dtype} of {array.shape}."
        )
    parts = list(array) if task.tensor and task.tensor.channels_first else [array]
    planes = [rows for part in parts if (rows := as_rows(part)) is not None]
    if len(planes) < len(parts) or any(
        len(x) > 1 and abs(x.strides[0]) < x.shape[1] for x in planes
    ):
        raise FormatError("Each row of out must be in one piece, apart from the other rows.")
    return _separate(planes)


def result_planes(out: Any, task: Task) -> tuple[NDArray[Any], list[Bytes]]:
    """The array to return, and the planes to write.

    A result with a shape needs an array of that shape. Bytes in a format's layout may also go to a
    plain buffer, or to one for each plane.
    """
    out, (shape, _) = _view_of_tensor(out), task.result
    if task.tensor or (len(shape) > 1 and isinstance(out, np.ndarray)):
        array = _writable(out)
        return array, _shaped_planes(array, task)
    arrays = [_writable(each) for each in (out if isinstance(out, list | tuple) else [out])]
    depth = task.target.pixel_format.depth
    for array in arrays:
        if array.dtype.kind not in "ui" or (array.itemsize > 1 and depth == 8):
            raise FormatError(f"out must be uint8 for {task.target}, not {array.dtype}.")
        if not array.flags.c_contiguous:
            raise FormatError(f"out must be contiguous for {task.target}.")
    try:
        planes = find_planes(arrays, task.target)
    except FormatError as error:
        raise FormatError(f"out does not fit. {error}") from None
    return arrays[0], planes if len(arrays) == 1 else _separate(planes)

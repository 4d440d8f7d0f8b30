"""Runs a planned conversion, in one pass over the rows or in two."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..._native._convert import ffi, lib
from .._formats.format import Format
from .options import Options
from .outputs import check_apart, new_result, result_planes
from .planes import as_arrays, find_planes
from .planner.route import can_turn_into, plan
from .task import Task

_from_buffer, _run, _ndarray = ffi.from_buffer, lib.vk_run, np.ndarray
_BYTES = np.dtype(np.uint8)
_FLAT_TYPES = (bytes, bytearray)


class Conversion(Protocol):
    """Planned once. `data` is one buffer, or one for each plane."""

    def run(self, data: Any, out: Any) -> NDArray[Any]: ...


MakePass = Callable[[Format, Task], Conversion]


class RowPass:
    """One pass of the row pipeline."""

    def __init__(self, source: Format, task: Task) -> None:
        self.plan = plan(source, task)
        self._source, self._task = source, task
        self._shape, self._dtype = task.result
        self._new = np.zeros if len(self._shape) == 1 else np.empty
        # A shape can betray a wrong array, so only those that have been checked go straight to C.
        self._checked: tuple[tuple[Any, ...], ...] = ()
        self._handle = None if self.plan.measure else self.plan.handle

    def run(self, data: Any, out: Any) -> NDArray[Any]:
        # Whole contiguous frames go straight to C, which refuses any other size. All else,
        # including every error, takes the careful way.
        source = self._source
        if out is None:
            try:
                out = self._new(self._shape, self._dtype)
            except MemoryError:
                return self._run_carefully(data, None)
        elif type(out) is not _ndarray or out.shape != self._shape or out.dtype is not self._dtype:
            return self._run_carefully(data, out)
        if type(data) is _ndarray:
            is_plain = data.dtype is _BYTES or data.dtype.kind == "u"
            is_plain = is_plain and (data.ndim == 1 or (data.shape, data.dtype) in self._checked)
        else:
            is_plain = type(data) in _FLAT_TYPES
        if is_plain and self._handle:
            try:
                read, written = _from_buffer(data), _from_buffer("char[]", out, True)
            except (BufferError, TypeError, ValueError):
                return self._run_carefully(data, out)
            size = min(len(read), source.nbytes) if source._allows_surplus else len(read)
            if not _run(self._handle, read, size, written, len(written)):
                return out  # type: ignore[no-any-return]
        return self._run_carefully(data, out)

    def _run_carefully(self, data: Any, out: Any) -> NDArray[Any]:
        arrays = as_arrays(data)
        planes = find_planes(arrays, self._source)
        result, written = result_planes(new_result(self._task) if out is None else out, self._task)
        self.plan.run(planes, written)
        if len(arrays) == 1 and arrays[0].flags.c_contiguous:
            self._checked = ((arrays[0].shape, arrays[0].dtype), *self._checked[:3])
        return result


class TwoPasses:
    """A quarter turn into a format whose pixels share bytes goes through a plain one."""

    def __init__(self, source: Format, task: Task, first: MakePass) -> None:
        self._task, target = task, task.target
        pixel = target.pixel_format
        names = {
            "yuv": "YUV444M" if pixel.depth <= 8 else "YUV444P16",
            "gray": "Y16",
            "hsv": "HSV24",
        }
        name = names.get(pixel.family, "ARGB32" if pixel.depth <= 8 else "RGB48")
        if pixel.family == "bayer":
            name = f"S{pixel._storage.mosaic}16"
        between = target.replace(pixel_format=name, align=None, field=None)
        whole = (0, 0, *target.size)
        self._first = first(source, replace(task, target=between))
        self._second = RowPass(
            between, Task(target, Options(threads=task.options.threads), whole, whole)
        )

    def run(self, data: Any, out: Any) -> NDArray[Any]:
        if out is not None:
            check_apart(as_arrays(data), result_planes(out, self._task)[1])
        return self._second.run(self._first.run(data, None), out)


def plan_passes(source: Format, task: Task, first: MakePass = RowPass) -> Conversion:
    """The conversion from an uncompressed format, whose rows `first` reads."""
    if task.turned and not can_turn_into(task.target):
        return TwoPasses(source, task, first)
    return first(source, task)

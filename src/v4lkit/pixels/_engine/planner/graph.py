"""The graph of row stages. A stage that no sink needs is never built, so making one is free."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._native._convert import ffi

Rows = NDArray[np.int32]

TYPE_NAMES = {1: "u8", 2: "u16", 4: "u32"}


@dataclass(frozen=True, eq=False)
class Stage:
    """One kernel applied to every row; or, without a kernel, a plane of the source."""

    kernel: str
    inputs: tuple["Line", ...]
    in_width: int
    width: int
    height: int
    params: Any = None  # a cffi struct or an array
    keep: tuple[Any, ...] = ()  # what `params` points to
    plane: int = -1
    slots: int = 1  # the rows to keep, if stages that read it at different times need more
    # For a stage whose outputs are R, G and B: the same stage with them interleaved in an order
    # such as "BGR" or "RGBX" (X is opaque), if there is a kernel for that.
    fuse: Callable[[str], "Line | None"] | None = None
    # For a stage that decodes YUV: the `Picture` that it decodes, and its matrix.
    decoded: tuple[Any, str] | None = None


@dataclass(frozen=True, eq=False)
class Line:
    """A view of one output of a stage: `width` elements of `size` bytes in each row."""

    stage: Stage
    output: int
    width: int
    height: int
    size: int
    offset: int = 0  # in bytes
    rows: Rows | None = None  # the stage's row for each row of the view; -1 for none

    @property
    def type(self) -> str:
        return TYPE_NAMES[self.size]

    @property
    def nbytes(self) -> int:
        return self.width * self.size

    def window(self, left: int, width: int) -> "Line":
        return replace(self, offset=self.offset + left * self.size, width=width)

    def take(self, rows: ArrayLike) -> "Line":
        """The given rows, in that order."""
        picked = np.asarray(rows, np.int32)
        if self.rows is not None:
            picked = np.where(picked < 0, picked, self.rows[picked])
        in_order = np.array_equal(picked, np.arange(len(picked)))
        return replace(self, height=len(picked), rows=None if in_order else picked.copy())

    def cast(self, size: int) -> "Line":
        return replace(self, size=size, width=self.nbytes // size)

    def same_rows(self, other: "Line") -> bool:
        if self.rows is None or other.rows is None:
            return self.rows is other.rows
        return np.array_equal(self.rows, other.rows)

    def seen_like(self, view: "Line") -> "Line":
        """This line, cut as `view` is cut from its own stage."""
        rows = np.arange(view.height) if view.rows is None else view.rows
        return self.window(view.offset // view.size, view.width).take(rows)


@dataclass(frozen=True)
class Sink:
    """A stage that writes to the target. Each output has a (plane, row step, first row)."""

    stage: Stage
    bindings: tuple[tuple[int, int, int], ...]
    height: int
    rows: Rows | None = None


def source_line(plane: int, nbytes: int, height: int) -> Line:
    return Line(Stage("", (), nbytes, nbytes, height, plane=plane), 0, nbytes, height, 1)


def stage(
    kernel: str,
    inputs: Sequence[Line],
    params: Any = None,
    *,
    width: int | None = None,
    in_width: int | None = None,
    **more: Any,
) -> Stage:
    """Both widths default to that of the first input."""
    first = inputs[0]
    return Stage(
        kernel,
        tuple(inputs),
        in_width or first.width,
        width or first.width,
        first.height,
        params,
        **more,
    )


def outputs(of: Stage, size: int, count: int) -> list[Line]:
    return [Line(of, index, of.width, of.height, size) for index in range(count)]


def apply(kernel: str, inputs: Sequence[Line], size: int, params: Any = None, **more: Any) -> Line:
    """The only output of a new stage, in elements of `size` bytes."""
    return outputs(stage(kernel, inputs, params, **more), size, 1)[0]


def struct(name: str, **fields: Any) -> Any:
    return ffi.new(f"{name} *", fields)


def constant(value: int, width: int, height: int, size: int) -> Line:
    fill = Stage(f"border_{TYPE_NAMES[size]}", (), 1, width, 1, struct("vk_border", value=value))
    return Line(fill, 0, width, 1, size).take(np.zeros(height))


def bordered(line: Line, left: int, width: int, value: int) -> Line:
    """`line` inside a wider row of `value`. Rows that it lacks are all border."""
    params = struct("vk_border", left=left, value=value)
    return apply(f"border_{line.type}", [line], line.size, params, width=width)


def share_a_view(lines: Sequence[Line]) -> bool:
    """Whether the lines are outputs of one stage, all cut alike."""
    first = lines[0]
    return all(
        line.stage is first.stage and line.offset == first.offset and line.same_rows(first)
        for line in lines
    )


def ceil_div(a: int, b: int) -> int:
    return -(-a // b)

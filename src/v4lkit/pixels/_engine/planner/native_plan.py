"""Builds the C plan for a graph, and runs it."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from ...._errors import Error, FormatError
from ...._native._convert import ffi, lib
from ..._formats.format import Format
from ..._formats.types import Bytes
from ..simd import native_level
from .graph import Line, Sink, Stage, stage
from .picture import Picture

# Each plane's (offset, stride, bytes in a row, rows).
Layout = list[tuple[int, int, int, int]]
# Measures a frame's planes, and returns what kernels get as `variables` for it.
Measure = Callable[[Sequence[Bytes]], Any]


class Feed(Protocol):
    """A decoder's planes, which a plan reads in place of those of its source format."""

    @property
    def layout(self) -> Layout: ...

    def read(self, left: int, width: int) -> Picture:
        """Those columns of every row, with the channels that the source format would give."""


def layout_of(fmt: Format) -> Layout:
    """A re-ordered plane counts as one long row, since its kernels jump about in it."""
    storage = fmt.pixel_format._storage
    if storage.arrangement:
        return [(at, size, size, 1) for at, size in zip(fmt.offsets, fmt.plane_sizes, strict=True)]
    return [
        (at, stride, plane.row_bytes(fmt.width), plane.rows(fmt.height))
        for at, stride, plane in zip(fmt.offsets, fmt.strides, storage.planes, strict=True)
    ]


def _output_bytes(of: Stage) -> list[int]:
    shapes = lib.vk_kernel_named(lib.VK_SCALAR, of.kernel.encode()).outputs
    count = len(ffi.string(shapes).split())
    return [lib.vk_row_bytes(shapes, index, of.width) for index in range(count)]


def sinks_for(lines: Sequence[Line]) -> list[Sink]:
    """Writes one line to each plane: straight from its stage if all that it makes is wanted."""
    sinks, left = [], dict(enumerate(lines))
    while left:
        plane, line = next(iter(left.items()))
        sizes = _output_bytes(line.stage) if line.stage.kernel else []
        direct = {
            each.output: index
            for index, each in left.items()
            if each.stage is line.stage and each.same_rows(line) and not each.offset
            if sizes and each.nbytes == sizes[each.output]
        }
        if sizes and len(direct) == len(sizes):
            planes = [direct[output] for output in range(len(sizes))]
            sinks.append(Sink(line.stage, tuple((p, 1, 0) for p in planes), line.height, line.rows))
        else:
            planes = [plane]
            sinks.append(Sink(stage("copy", [line.cast(1)]), ((plane, 1, 0),), line.height))
        for index in planes:
            del left[index]
    return sinks


def _needed_stages(sinks: Sequence[Sink]) -> dict[Stage, int]:
    """The stages behind the sinks, inputs first, each with the rows that it must keep."""
    slots: dict[Stage, int] = {}

    def visit(consumer: Stage) -> None:
        views = {(x.stage, None if x.rows is None else x.rows.tobytes()) for x in consumer.inputs}
        counts = Counter(producer for producer, _ in views)
        for line in consumer.inputs:
            if line.stage.kernel and line.stage not in slots:
                visit(line.stage)
            if line.stage.kernel:
                slots[line.stage] = max(slots.get(line.stage, line.stage.slots), counts[line.stage])

    for sink in sinks:
        visit(sink.stage)
    return slots


def _native_layout(layout: Layout, nbytes: int) -> Any:
    return ffi.new("vk_layout *", {"planes": layout, "count": len(layout), "size": nbytes})


def _pointer(value: Any, kind: str = "char[]") -> Any:
    if isinstance(value, np.ndarray):
        return ffi.from_buffer(kind, value)
    return ffi.NULL if value is None else value


def _native_planes(given: Sequence[Bytes], layout: Layout) -> Any:
    planes = [
        x.reshape(1, -1) if rows == 1 else x for x, (*_, rows) in zip(given, layout, strict=True)
    ]
    found = [(x.__array_interface__["data"][0], x.strides[0], x.shape[1], len(x)) for x in planes]
    return ffi.new("vk_plane[]", found)


class NativePlan:
    """Immutable, so any number of threads may run it at once."""

    def __init__(
        self,
        sinks: Sequence[Sink],
        source: Format,
        target: Layout,
        target_bytes: int,
        threads: int,
        measure: Measure | None = None,
        feed: Feed | None = None,
    ) -> None:
        self.measure = measure
        self._sinks = sinks  # they own the tables that the C plan points to
        self._source, self._target = feed.layout if feed else layout_of(source), target
        handle = lib.vk_plan_new(
            native_level(),
            _native_layout(self._source, 0 if feed else source.nbytes),
            _native_layout(target, target_bytes),
            threads,
        )
        if not handle:
            raise MemoryError
        self.handle = ffi.gc(handle, lib.vk_plan_free)
        numbers: dict[Stage, int] = {}
        for each, slots in _needed_stages(sinks).items():
            numbers[each] = self._add(each, numbers, slots=slots)
        for sink in sinks:
            self._add(
                sink.stage,
                numbers,
                slots=1,
                sink_height=sink.height,
                sink_rows=_pointer(sink.rows, "int32_t[]"),
                bindings=sink.bindings,
            )

    @property
    def scratch_bytes(self) -> int:
        return int(lib.vk_plan_scratch(self.handle))

    def run(self, source: Sequence[Bytes], target: Sequence[Bytes]) -> None:
        variables = _pointer(self.measure(source) if self.measure else None)
        read, written = _native_planes(source, self._source), self.target_planes(target)
        check_result(lib.vk_run_planes(self.handle, read, written, variables), "running it")

    def target_planes(self, target: Sequence[Bytes]) -> Any:
        return _native_planes(target, self._target)

    def _add(self, new: Stage, numbers: dict[Stage, int], **more: Any) -> int:
        inputs = [
            (numbers.get(x.stage, x.stage.plane), x.output, x.offset, _pointer(x.rows, "int32_t[]"))
            for x in new.inputs
        ]
        name = ffi.new("char[]", new.kernel.encode())
        spec = {"kernel": name, "params": _pointer(new.params), "in": inputs, "inputs": len(inputs)}
        spec |= {"in_width": new.in_width, "width": new.width, "height": new.height, **more}
        return check_result(
            lib.vk_plan_add(self.handle, ffi.new("vk_stage_spec *", spec)), new.kernel
        )


def check_result(result: int, step: str) -> int:
    if result == lib.VK_NO_MEMORY:
        raise MemoryError
    if result == lib.VK_OVERLAP:
        raise FormatError("out overlaps the input. Pass an array of its own.")
    if result < 0:
        raise Error(f"The conversion plan failed its own check at {step}. Please report this bug.")
    return result

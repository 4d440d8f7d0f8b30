"""Runs our own decoder, which feeds the row pipeline a strip at a time."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._errors import CorruptFrame, FormatError
from ...._native._convert import ffi, lib
from ..._engine.options import Options
from ..._engine.outputs import result_planes
from ..._engine.planner.graph import ceil_div
from ..._engine.planner.native_plan import check_result
from ..._engine.planner.route import plan
from ..._engine.task import Task, make_task
from ..._formats.format import Format
from ..._formats.types import Bytes
from .markers import damaged, data_ends_early, parse
from .planes import DecodedPlanes

_DAMAGE = {
    lib.VK_JPEG_OTHER_SHAPE: "it changed while it was being decoded",
    lib.VK_JPEG_BAD_MARKERS: "a segment is malformed or out of place",
    lib.VK_JPEG_BAD_TABLE: "a Huffman or quantisation table is missing or impossible",
    lib.VK_JPEG_BAD_CODE: "its coded data has bits that are no Huffman code",
    lib.VK_JPEG_TOO_LONG: "its coded data goes on after its pixels",
}


class RareKind(CorruptFrame):
    """The frame is not one for this decoder, though it may be valid."""


def _check(status: int, coded: Bytes) -> None:
    if status <= 0:
        check_result(status, "decoding")
        return
    if status == lib.VK_JPEG_RARE:
        raise RareKind
    parse(coded)  # If the markers show the fault, this tells more about it.
    if status == lib.VK_JPEG_TOO_SHORT:
        raise data_ends_early()
    raise damaged(_DAMAGE[status])


def read_shape(coded: Bytes) -> bytes:
    """The frame's size and sampling, as the bytes of a vk_jpeg_shape."""
    shape = ffi.new("vk_jpeg_shape *")
    if status := lib.vk_jpeg_inspect(ffi.from_buffer(coded), len(coded), shape):
        _check(status, coded)
    return bytes(ffi.buffer(shape))


def webcam_shape(width: int, height: int) -> bytes:
    return bytes(ffi.buffer(ffi.new("vk_jpeg_shape *", (width, height, 3, (2, 1), (1, 1)))))


def unpack_shape(shape: bytes) -> Any:
    unpacked = ffi.new("vk_jpeg_shape *")
    ffi.buffer(unpacked)[:] = shape
    return unpacked


class DecodingPass:
    """Decodes frames of one shape at 1/`shrink` of their size, as `plain`, and does the task."""

    def __init__(self, shape: Any, shrink: int, plain: Format, task: Task) -> None:
        self._task = task
        self._result = task.result
        # Flat results may have padding, which must be zero.
        self._new = np.zeros if len(self._result[0]) == 1 else np.empty
        self._plan = plan(plain, task, DecodedPlanes(shape, shrink, plain))
        handle = lib.vk_jpeg_new(self._plan.handle, shape, shrink)
        if not handle:
            raise MemoryError
        self._handle = ffi.gc(handle, lib.vk_jpeg_free)

    @property
    def scratch_bytes(self) -> int:
        return int(lib.vk_jpeg_scratch(self._handle))

    def run(self, data: Bytes, out: Any) -> NDArray[Any]:
        coded = ffi.from_buffer(data)
        result: NDArray[Any] = self._new(*self._result) if out is None else out
        is_plain = type(result) is np.ndarray and (result.shape, result.dtype) == self._result
        if is_plain and result.flags.carray:
            written = ffi.from_buffer(result)
            status = lib.vk_jpeg_run(self._handle, coded, len(coded), written, len(written))
        else:
            result, planes = result_planes(result, self._task)
            target = self._plan.target_planes(planes)
            status = lib.vk_jpeg_run_planes(self._handle, coded, len(coded), target)
        if status:
            _check(status, data)
        return result


@functools.lru_cache(maxsize=4)
def _cheapest_pass(shape: bytes) -> DecodingPass:
    unpacked = unpack_shape(shape)
    plain = Format("GREY", ceil_div(unpacked.width, 8), ceil_div(unpacked.height, 8))
    return DecodingPass(unpacked, 8, plain, make_task(plain, "GREY", Options()))


def is_whole(coded: Bytes) -> bool:
    """Whether this decoder finds all of the frame's data, and nothing wrong with it."""
    try:
        _cheapest_pass(read_shape(coded)).run(coded, None)
    except FormatError:
        return False
    return True

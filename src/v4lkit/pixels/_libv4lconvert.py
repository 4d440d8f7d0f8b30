"""The system's libv4lconvert, opened on no device."""

import ctypes
import errno
import functools
import os
import threading
import weakref
from typing import Any

import numpy as np

from .._errors import CorruptFrame, FormatError
from .._native._device import ffi, lib
from .._text import printable
from ._buffers import Bytes
from ._format import Format

_SONAME = "libv4lconvert.so.0"

# Several decoders are not told how long their input is, and stop only when the picture is full.
# They get padding after the frame, for the longest code that a pixel can have.
_PADDING_PER_PIXEL, _PADDING = 8, 1 << 16

_pointer, _int = ctypes.c_void_p, ctypes.c_int
_Ioctl = ctypes.CFUNCTYPE(_int, _pointer, _int, ctypes.c_ulong, _pointer, use_errno=True)


@_Ioctl
def _answer(_context: int, _fd: int, request: int, argument: int) -> int:
    """Poses as a camera with one plain format, for which the library adds no processing."""
    request &= 0xFFFFFFFF
    if request == lib.VIDIOC_QUERYCAP:
        ctypes.memset(argument, 0, ffi.sizeof("struct v4l2_capability"))
        return 0
    if request == lib.VIDIOC_ENUM_FMT:
        entry = ffi.cast("struct v4l2_fmtdesc *", argument)
        if entry.index == 0:
            entry.pixelformat = Format("RGB24", 1, 1).pixel_format.code
            return 0
    ctypes.set_errno(errno.EINVAL)
    return -1


# struct libv4l_dev_ops: init, close, ioctl, read, write and seven reserved pointers.
_OPERATIONS = (_pointer * 12)(None, None, ctypes.cast(_answer, _pointer))

# The decoders keep static state. A fork waits for the lock, so the child finds that state whole.
_lock = threading.RLock()
os.register_at_fork(
    before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
)


@functools.cache
def _library(soname: str) -> Any:
    library = ctypes.CDLL(soname)
    for name, result, arguments in (
        ("create_with_dev_ops", _pointer, [_int, _pointer, _pointer]),
        ("destroy", None, [_pointer]),
        ("convert", _int, [_pointer, _pointer, _pointer, _pointer, _int, _pointer, _int]),
        ("get_error_message", ctypes.c_char_p, [_pointer]),
    ):
        function = getattr(library, f"v4lconvert_{name}")
        function.restype, function.argtypes = result, arguments
    return library


def _describe(fmt: Format, nbytes: int) -> Any:
    described = ffi.new("struct v4l2_format *")
    described.type = 1  # V4L2_BUF_TYPE_VIDEO_CAPTURE
    pix = described.fmt.pix
    pix.width, pix.height, pix.pixelformat = *fmt.size, fmt.pixel_format.code
    pix.field = 1  # V4L2_FIELD_NONE
    pix.bytesperline, pix.sizeimage = (*fmt.strides, fmt.width)[0], nbytes
    return described


def _address(struct: Any) -> int:
    return int(ffi.cast("uintptr_t", struct))


def _destroy(library: Any, handle: int, owner: int) -> None:
    # Some decoders run in a helper process, which belongs to the process that started it.
    if os.getpid() == owner:
        library.v4lconvert_destroy(handle)


class Libv4lconvert:
    """Converts from one format to RGB24 or YUV420 of the same size."""

    def __init__(self, source: Format, target: Format) -> None:
        try:
            self._library = _library(_SONAME)
        except (OSError, AttributeError) as error:
            raise FormatError(
                f"{source.pixel_format} is decoded by libv4lconvert, which did not load ({error}). "
                "Install it: the package is libv4lconvert0 on Debian and Ubuntu, libv4l on Fedora."
            ) from None
        self._source, self._target = source, target
        self._handle = self._owner = 0

    def _open(self) -> int:
        if self._owner != os.getpid():
            handle = self._library.v4lconvert_create_with_dev_ops(-1, None, _OPERATIONS)
            if not handle:
                raise MemoryError("libv4lconvert could not be started.")
            self._handle, self._owner = handle, os.getpid()
            weakref.finalize(self, _destroy, self._library, handle, self._owner).atexit = False
        return self._handle

    def convert(self, data: Bytes, padding: int = 0) -> Bytes:
        source, target, library = self._source, self._target, self._library
        room = _PADDING + _PADDING_PER_PIXEL * source.width * source.height
        if not 0 < len(data) <= room:
            raise CorruptFrame(f"A frame of {source} cannot be {len(data):,} bytes long.")
        # The library may also write to its input, and past the end of an odd-sized picture.
        padded = np.full(len(data) + room, padding, np.uint8)
        padded[: len(data)] = data
        result = np.zeros(target.nbytes + room, np.uint8)
        formats = _describe(source, len(data)), _describe(target, target.nbytes)
        with _lock:
            handle = self._open()
            buffers = padded.ctypes.data, len(data), result.ctypes.data, target.nbytes
            if library.v4lconvert_convert(handle, *map(_address, formats), *buffers) < 0:
                said = library.v4lconvert_get_error_message(handle).decode(errors="replace")
                reason = printable(said.strip().removeprefix("v4l-convert: ")) or "no reason given"
                raise CorruptFrame(f"libv4lconvert cannot decode this frame of {source}: {reason}")
        return result[: target.nbytes]

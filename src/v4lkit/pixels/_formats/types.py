"""The types of what callers pass in and get back."""

from collections.abc import Sequence
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray


class _SupportsBuffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _SupportsArray(Protocol):
    def __array__(self) -> NDArray[Any]: ...


class _HasArrayInterface(Protocol):
    @property
    def __array_interface__(self) -> object: ...


Buffer = _SupportsBuffer | _SupportsArray | _HasArrayInterface
"""bytes, a memoryview, an mmap, an array, a Frame, or anything else that numpy can view."""
Buffers = Buffer | Sequence[Buffer]
"""A whole frame, or a buffer for each of its planes."""

ArrayOrder = Literal["RGB", "BGR", "RGBA", "BGRA", "GRAY"]
"""The targets that give an array of 8-bit pixels."""
Bytes = NDArray[np.uint8]
Samples = NDArray[np.uint8 | np.uint16]
TensorArray = NDArray[np.float32 | np.float16 | np.uint8]

"""Control values: checking a caller's, and converting to and from what the driver exchanges.

The driver's form of a value is an int, or bytes for a control with a payload.
"""

import math
import numbers
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._errors import FormatError
from ..._text import from_driver, suggestion
from .._core.control_types import ControlFlag, ControlType
from .._core.geometry import Rect, Size, as_rect, as_size
from .query import ControlInfo, has_payload, identifier, payload_size

Raw = int | bytes
Menu = Mapping[int, str | int]

_DTYPES = {
    ControlType.INTEGER: "i4",
    ControlType.BOOLEAN: "i4",
    ControlType.MENU: "i4",
    ControlType.INTEGER_MENU: "i4",
    ControlType.BITMASK: "u4",
    ControlType.INTEGER64: "i8",
    ControlType.U8: "u1",
    ControlType.U16: "u2",
    ControlType.U32: "u4",
}
_RECT = struct.Struct("iiII")
_TRUTH = {"true": 1, "on": 1, "yes": 1, "false": 0, "off": 0, "no": 0}


def decode(info: ControlInfo, raw: Raw) -> Any:
    if isinstance(raw, int):
        if info.type == ControlType.BOOLEAN:
            return bool(raw)
        return raw & 0xFFFF_FFFF if info.type == ControlType.BITMASK else raw
    if info.type == ControlType.STRING:
        size = info.element_size
        texts = [from_driver(raw[at : at + size]) for at in range(0, len(raw), size)] or [""]
        return _shaped(info, np.array(texts)) if info.shape else texts[0]
    if info.type == ControlType.AREA and not info.shape and len(raw) == 8:
        return Size(*np.frombuffer(raw, "u4").tolist())
    if info.type == ControlType.RECT and not info.shape and len(raw) == _RECT.size:
        return Rect(*_RECT.unpack(raw))
    if dtype := _dtype(info):
        array = np.frombuffer(raw, dtype, len(raw) // info.element_size).copy()
        return _shaped(info, array) if info.shape or array.size != 1 else int(array[0])
    return raw


def encode(info: ControlInfo, value: Any, menu: Menu) -> Raw:
    """Raises FormatError, naming the control and what it takes, unless the value fits."""
    if info.type == ControlType.BUTTON:
        return 0
    if not has_payload(info):
        number = _scalar(info, value, menu)
        signed = info.type == ControlType.BITMASK and number >= 2**31
        return number - 2**32 if signed else number
    payload_size(info)
    if info.type == ControlType.STRING:
        texts = _elements(info, value, object).ravel() if info.shape else [value]
        return b"".join(_string(info, text) for text in texts)
    if info.type == ControlType.AREA and not info.shape:
        return _area(info, value)
    if info.type == ControlType.RECT and not info.shape:
        return _rect(info, value)
    if dtype := _dtype(info):
        return bytes(_numbers(info, value).astype(dtype).tobytes())
    return _opaque(info, value)


def to_json(value: Any) -> Any:
    """A value as JSON holds it. `encode` takes that form back."""
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, Size | Rect) else value


def _dtype(info: ControlInfo) -> str | None:
    dtype = _DTYPES.get(info.type)
    return dtype if dtype and np.dtype(dtype).itemsize == info.element_size else None


def _shaped(info: ControlInfo, array: Any) -> Any:
    return array.reshape(info.shape) if array.size == math.prod(info.shape) else array


def _refuse(info: ControlInfo, value: Any, takes: str, hint: str = "") -> FormatError:
    shown = " ".join(repr(value).split()) if not isinstance(value, int) else _digits(value)
    shown = shown if len(shown) <= 60 else shown[:57] + "..."
    return FormatError(f"{info.name} cannot be {shown}: it takes {takes}.{hint}")


def _digits(number: int) -> str:
    return str(int(number)) if abs(number) < 10**50 else "so large"


def _whole(value: Any) -> int | None:
    if isinstance(value, numbers.Integral | np.bool_):
        return int(value)
    if isinstance(value, numbers.Real) and math.isfinite(value) and value == math.floor(value):
        return int(float(value))
    return None


def _scalar(info: ControlInfo, value: Any, menu: Menu) -> int:
    if menu:
        return _menu_index(info, value, menu)
    if info.type == ControlType.BOOLEAN:
        number = _TRUTH.get(value.lower()) if isinstance(value, str) else _whole(value)
        if number is None or number not in (0, 1):
            raise _refuse(info, value, "true or false")
        return number
    number = _whole(value)
    if info.type == ControlType.BITMASK:
        if number is None or number & ~info.maximum:
            raise _refuse(info, value, f"a mask of the bits in {info.maximum:#010x}")
    elif number is None or not info.minimum <= number <= info.maximum:
        raise _refuse(info, value, f"a whole number from {info.minimum} to {info.maximum}")
    return number


def _menu_index(info: ControlInfo, value: Any, menu: Menu) -> int:
    hint = ""
    if isinstance(value, str):
        labels = {index: str(label) for index, label in menu.items()}
        found = [index for index, label in labels.items() if label.lower() == value.lower()]
        if not found and info.type == ControlType.MENU and (words := identifier(value)):
            spelt = {index: identifier(label) + "_" for index, label in labels.items()}
            found = [index for index, label in spelt.items() if label == words + "_"]
            found = found or [i for i, label in spelt.items() if label.startswith(words + "_")]
        if len(found) == 1:
            return found[0]
        hint = suggestion(value, labels.values())
    elif (number := _whole(value)) is not None and number in menu:
        return number
    items = ", ".join(f"{index} ({str(label)!r})" for index, label in menu.items())
    raise _refuse(info, value, f"one of {items}", hint)


def _string(info: ControlInfo, value: Any) -> bytes:
    steps = f", in steps of {info.step}" if info.step > 1 else ""
    takes = f"text of {info.minimum} to {info.maximum} bytes{steps}"
    try:
        raw = value if isinstance(value, bytes) else value.encode()
    except (AttributeError, UnicodeError):
        raise _refuse(info, value, takes) from None
    fits = info.minimum <= len(raw) <= min(info.maximum, info.element_size - 1)
    if not fits or b"\0" in raw or (len(raw) - info.minimum) % max(1, info.step):
        raise _refuse(info, value, takes)
    return raw.ljust(info.element_size, b"\0")


def _area(info: ControlInfo, value: Any) -> bytes:
    try:
        return np.array(as_size(value), "u4").tobytes()
    except FormatError:
        raise _refuse(info, value, "(width, height)") from None


def _rect(info: ControlInfo, value: Any) -> bytes:
    try:
        return _RECT.pack(*as_rect(value))
    except FormatError:
        raise _refuse(info, value, "(left, top, width, height)") from None


def _elements(info: ControlInfo, value: Any, dtype: type | None = None) -> Any:
    """The value as an array of the control's shape. A single element fills a fixed array."""
    dynamic = info.flags & ControlFlag.DYNAMIC_ARRAY
    takes = f"1 to {info.shape[0]} elements" if dynamic else f"an array of shape {info.shape}"
    try:
        array = np.asarray(bytearray(value) if isinstance(value, bytes) else value, dtype)
    except ValueError:
        raise _refuse(info, value, takes) from None
    if dynamic:
        if array.ndim <= 1 and 1 <= array.size <= info.shape[0]:
            return array.reshape(-1)
    elif array.ndim == 0:
        return np.broadcast_to(array, info.shape)
    elif array.shape in (info.shape, (math.prod(info.shape),)):
        return array
    raise _refuse(info, value, takes)


def _numbers(info: ControlInfo, value: Any) -> Any:
    array = _elements(info, value)
    takes = f"whole numbers from {info.minimum} to {info.maximum}"
    if array.dtype.kind not in "biuf" or not np.all(np.isfinite(array)) or np.any(array % 1):
        raise _refuse(info, value, takes)
    for extreme in (int(array.min()), int(array.max())):
        if not info.minimum <= extreme <= info.maximum:
            raise _refuse(info, extreme, takes)
    return array


def _opaque(info: ControlInfo, value: Any) -> bytes:
    size, each = payload_size(info), info.element_size
    dynamic = info.flags & ControlFlag.DYNAMIC_ARRAY
    takes = f"up to {size} bytes, in elements of {each}" if dynamic else f"{size} bytes"
    try:
        raw = bytes.fromhex(value) if isinstance(value, str) else memoryview(value).tobytes()
    except (TypeError, ValueError):
        raise _refuse(info, value, takes) from None
    if len(raw) not in range(each if dynamic else size, size + 1, each):
        raise _refuse(info, value, takes)
    return raw

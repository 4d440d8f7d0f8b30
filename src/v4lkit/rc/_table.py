"""The keymap that the kernel holds for a receiver, through its input node."""

import errno
import sys
from collections.abc import Mapping

from .._errors import DeviceError
from .._kernel.handle import entries, new
from .._kernel.node import Node
from .._native._device import ffi, lib
from ._keys import key_code

# The kernel removes a scancode that is mapped to either of these.
_UNMAPPED = (key_code("KEY_RESERVED"), key_code("KEY_UNKNOWN"))


def read_table(node: Node) -> dict[int, int]:
    """Key codes by scancode."""
    table = {}
    by_index = lib.INPUT_KEYMAP_BY_INDEX
    for entry in entries(node, "EVIOCGKEYCODE_V2", "input_keymap_entry", flags=by_index):
        scancode = ffi.buffer(entry.scancode)[:][: entry.len]
        table[int.from_bytes(scancode, sys.byteorder)] = entry.keycode
    return table


def write_table(node: Node, keys: Mapping[int, int], *, replace: bool) -> None:
    """All or nothing: the kernel takes one entry at a time, so a failure puts the old ones back."""
    before = read_table(node)
    try:
        _change(node, before, keys if replace else {**before, **keys})
    except BaseException:
        _change(node, read_table(node), before)
        raise


def _change(node: Node, present: Mapping[int, int], wanted: Mapping[int, int]) -> None:
    # Removals come first, because the kernel's table has a fixed greatest size.
    wanted = {scancode: code for scancode, code in wanted.items() if code not in _UNMAPPED}
    for scancode in present.keys() - wanted.keys():
        _set(node, scancode, _UNMAPPED[0])
    for scancode, code in wanted.items():
        if code != present.get(scancode):
            _set(node, scancode, code)


def _set(node: Node, scancode: int, code: int) -> None:
    # Before Linux 5.7 a scancode has at most four bytes.
    raw = scancode.to_bytes(8 if scancode >> 32 else 4, sys.byteorder)
    entry = new("input_keymap_entry", len=len(raw), keycode=code, scancode=list(raw))
    result = node.ioctl("EVIOCSKEYCODE_V2", entry, allow=[errno.EINVAL, errno.ENOMEM])
    if result < 0:
        reason = "its keymap is full" if result == -errno.ENOMEM else "the driver refuses it"
        raise DeviceError(
            f"Cannot map scancode {scancode:#x} on {node.path}: {reason}. The keymap is as it was.",
            -result,
        )

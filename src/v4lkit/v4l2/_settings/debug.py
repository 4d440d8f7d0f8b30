"""Calls for driver authors: the status log and hardware registers."""

import errno
from dataclasses import dataclass

from ..._kernel.handle import Handle, new
from ..._kernel.node import name_of
from ..._native._device import lib

_MOST_CHIPS = 256


@dataclass(frozen=True)
class Chip:
    """A bridge chip or a sub-device's chip, and whether its registers can be reached."""

    name: str
    subdevice: bool
    index: int
    readable: bool
    writable: bool


def _match(subdevice: bool, index: int) -> dict[str, int]:
    kind = lib.V4L2_CHIP_MATCH_SUBDEV if subdevice else lib.V4L2_CHIP_MATCH_BRIDGE
    return {"type": kind, "addr": index}


def _match_of(chip: Chip | None) -> dict[str, int]:
    return _match(chip.subdevice, chip.index) if chip else _match(False, 0)


class DebugCalls(Handle):
    """Chips and registers need a kernel with CONFIG_VIDEO_ADV_DEBUG, and registers need root."""

    def log_status(self) -> None:
        """Makes the driver write its state to the kernel's log, which `dmesg` shows."""
        self._node.ioctl("VIDIOC_LOG_STATUS")

    def chips(self) -> list[Chip]:
        """The bridge chips, then the chips of the sub-devices."""
        found = []
        for subdevice in (False, True):
            for index in range(_MOST_CHIPS):
                struct = new("v4l2_dbg_chip_info", match=_match(subdevice, index))
                if self._node.ioctl("VIDIOC_DBG_G_CHIP_INFO", struct, allow=(errno.EINVAL,)) < 0:
                    break
                readable = bool(struct.flags & lib.V4L2_CHIP_FL_READABLE)
                writable = bool(struct.flags & lib.V4L2_CHIP_FL_WRITABLE)
                found.append(Chip(name_of(struct.name), subdevice, index, readable, writable))
        return found

    def read_register(self, address: int, chip: Chip | None = None) -> int:
        """Reads a register of `chip`, or of the main one."""
        struct = new("v4l2_dbg_register", match=_match_of(chip), reg=address)
        self._node.ioctl("VIDIOC_DBG_G_REGISTER", struct)
        return int(struct.val)

    def write_register(self, address: int, value: int, chip: Chip | None = None) -> None:
        """Writes a register behind the driver's back."""
        struct = new("v4l2_dbg_register", match=_match_of(chip), reg=address, val=value)
        self._node.ioctl("VIDIOC_DBG_S_REGISTER", struct)

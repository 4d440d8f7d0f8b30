"""Network interfaces that carry the IP packets of a PID."""

import errno
from dataclasses import dataclass
from typing import Literal

from .._errors import FormatError
from .._kernel.handle import new
from .._native._device import lib
from ._adapters import AdapterNode
from ._streams import checked_pid

_ENCAPSULATIONS = {"mpe": lib.DVB_NET_FEEDTYPE_MPE, "ule": lib.DVB_NET_FEEDTYPE_ULE}
# The kernel's limit for one device.
_MOST_INTERFACES = 10


@dataclass(frozen=True)
class NetInterface:
    """The system calls it dvbA_N, for adapter A and number N."""

    number: int
    pid: int
    encapsulation: str


class Net(AdapterNode):
    """A network device. Changing its interfaces takes CAP_SYS_ADMIN."""

    _KIND = "net"

    @property
    def interfaces(self) -> list[NetInterface]:
        names = {number: name for name, number in _ENCAPSULATIONS.items()}
        entries = (new("dvb_net_if", if_num=number) for number in range(_MOST_INTERFACES))
        return [
            NetInterface(entry.if_num, entry.pid, names.get(entry.feedtype, "unknown"))
            for entry in entries
            if self._node.ioctl("NET_GET_IF", entry, allow=(errno.EINVAL,)) >= 0
        ]

    def add(self, pid: int, encapsulation: Literal["mpe", "ule"] = "mpe") -> NetInterface:
        """Makes an interface. It lasts until it is removed, even if this object is closed."""
        if encapsulation not in _ENCAPSULATIONS:
            raise FormatError(f'encapsulation is "mpe" or "ule", not {encapsulation!r}.')
        entry = new("dvb_net_if", pid=checked_pid(pid), feedtype=_ENCAPSULATIONS[encapsulation])
        self._node.ioctl("NET_ADD_IF", entry)
        return NetInterface(entry.if_num, entry.pid, encapsulation)

    def remove(self, interface: NetInterface | int) -> None:
        number = interface.number if isinstance(interface, NetInterface) else interface
        self._node.ioctl("NET_REMOVE_IF", new("dvb_net_if", if_num=number).if_num)

"""A remote-control device: its protocols, its keymap, and readers for what it receives."""

import errno
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from .._errors import DeviceError, Disconnected, FormatError, Unsupported
from .._kernel.errno_messages import explain
from .._kernel.node import Node
from .._native._device import ffi
from .._text import printable
from . import _lirc, _sysfs
from ._key_events import KeyReader
from ._keymap import Keymap
from ._keys import key_code
from ._lirc import Feature
from ._protocols import family_of, plain
from ._receiving import PulseReader, ScancodeReader
from ._table import read_table, write_table

Keys = Mapping[int, str | int] | str | os.PathLike[str]
# Keymaps of remotes that only their own receiver decodes name these.
_NO_DECODER = ("unknown", "other")


@dataclass(frozen=True)
class Repeat:
    """The seconds for which a key is held before it first repeats, and between repeats."""

    delay: float
    period: float


class Receiver:
    """Named by "rc0", 0, or the path of its LIRC or input node. With no name, the first one.

    It keeps nothing open. Settings belong to the device, and last until it is unplugged.
    """

    def __init__(self, device: _sysfs.Name = None) -> None:
        self._folder = _sysfs.find(device)
        lines = _sysfs.read(self._folder, "uevent").splitlines()
        facts = dict(line.partition("=")[::2] for line in lines)
        self.name = self._folder.name
        self.description = facts.get("DEV_NAME", "")
        self.driver = facts.get("DRV_NAME", "")
        self.default_keymap = facts.get("NAME")

    def __repr__(self) -> str:
        return f"<Receiver {self.name}: {self.description!r}>"

    @property
    def input_path(self) -> Path | None:
        return _sysfs.node_of(self._folder, "event")

    @property
    def lirc_path(self) -> Path | None:
        return _sysfs.node_of(self._folder, "lirc")

    @property
    def features(self) -> Feature:
        if not (path := self.lirc_path):
            return Feature(0)
        with closing(Node(path, os.O_RDONLY)) as node:
            return _lirc.features(node)

    @property
    def supported_protocols(self) -> tuple[str, ...]:
        return tuple(self._protocols())

    @property
    def protocols(self) -> tuple[str, ...]:
        """The protocols that are decoded. Assign one name or several to change them."""
        return tuple(name for name, enabled in self._protocols().items() if enabled)

    @protocols.setter
    def protocols(self, names: str | Iterable[str]) -> None:
        wanted = set(map(self._decoder, [names] if isinstance(names, str) else names))
        if wanted == set(self.protocols):
            return
        path = self._folder / "protocols"
        try:
            path.write_text(" ".join(["none", *(f"+{name}" for name in sorted(wanted))]))
        except PermissionError as error:
            reason = "that takes root" if os.geteuid() else "they are fixed"
            message = f"Cannot change the protocols of {self.name}: {reason}."
            raise DeviceError(message, error.errno) from None
        except OSError as error:
            if error.errno != errno.EINVAL:
                raise explain("write", path, error.errno or 0) from None
            message = f"{self.name} cannot decode {' with '.join(sorted(wanted)) or 'nothing'}."
            raise Unsupported(
                f"{message} Some receivers take one at a time.", errno.EINVAL
            ) from None
        # The kernel accepts a protocol whose decoder it then fails to load.
        if absent := wanted - set(self.protocols):
            warnings.warn(
                f"This kernel has no decoder for {', '.join(sorted(absent))}.",
                stacklevel=2,
            )

    @property
    def keymap(self) -> Keymap:
        """A snapshot of the device's keymap, with the protocols that are enabled."""
        with self._input() as node:
            return Keymap(read_table(node), self.protocols)

    def load_keymap(self, keymap: Keys, *, protocols: bool = True) -> None:
        """Replaces the keymap with a mapping or a file, and enables the protocols that it names.

        If anything fails, the device stays as it was.
        """
        keymap = _as_keymap(keymap)
        codes = {scancode: key_code(key) for scancode, key in keymap.items()}
        named = keymap.protocols if protocols else ()
        usable = [name for name in named if self._own_name(name)]
        if lacking := [name for name in named if name not in (*usable, *_NO_DECODER)]:
            warnings.warn(
                f"{self.name} has no decoder for {printable(', '.join(lacking))}, so those keys "
                "will stay silent. `ir-keytable --write` attaches decoders that are BPF programs.",
                stacklevel=2,
            )
        with self._input() as node:
            before = self.protocols
            try:
                self.protocols = usable or before
                write_table(node, codes, replace=True)
            except BaseException:
                with suppress(DeviceError):
                    self.protocols = before
                raise

    def update_keymap(self, keys: Mapping[int, str | int | None] | Keys) -> None:
        """Adds or changes these scancodes, all or none. A key of None removes the scancode."""
        if isinstance(keys, Mapping):
            keys = {code: 0 if key is None else key for code, key in keys.items()}
        codes = {scancode: key_code(key) for scancode, key in _as_keymap(keys).items()}
        with self._input() as node:
            write_table(node, codes, replace=False)

    def clear_keymap(self) -> None:
        self.load_keymap({})

    @property
    def repeat(self) -> Repeat:
        """How a held key repeats. Assign to change it."""
        times = ffi.new("unsigned int[2]")
        with self._input() as node:
            node.ioctl("EVIOCGREP", times)
        return Repeat(times[0] / 1000, times[1] / 1000)

    @repeat.setter
    def repeat(self, repeat: Repeat) -> None:
        seconds = (repeat.delay, repeat.period)
        if not all(0 <= each <= 3600 for each in seconds):
            raise FormatError("The repeat delay and period must be from 0 to 3,600 seconds.")
        with self._input() as node:
            node.ioctl("EVIOCSREP", ffi.new("unsigned int[2]", [round(s * 1000) for s in seconds]))

    def keys(self, *, grab: bool = False) -> KeyReader:
        """Presses, repeats and releases. `grab` keeps them from the desktop and other readers."""
        return KeyReader(self._require("event"), grab)

    def scancodes(self) -> ScancodeReader:
        """Every decoded message, in the keymap or not."""
        return ScancodeReader(self._require("lirc"))

    def pulses(
        self,
        *,
        gap: int | None = None,
        carrier_range: tuple[int, int] | None = None,
        measure_carrier: bool | None = None,
        wideband: bool | None = None,
    ) -> PulseReader:
        """Undecoded messages, each ended by `gap` microseconds of silence. None keeps a setting."""
        return PulseReader(self._require("lirc"), gap, carrier_range, measure_carrier, wideband)

    def _protocols(self) -> dict[str, bool]:
        words = _sysfs.read(self._folder, "protocols").split()
        # "lirc" is no protocol, and is always on.
        return {w.strip("[]"): w.startswith("[") for w in words if w.strip("[]") != "lirc"}

    def _own_name(self, protocol: str) -> str | None:
        wanted = plain(family_of(protocol) or protocol)
        return next((name for name in self._protocols() if plain(name) == wanted), None)

    def _decoder(self, protocol: str) -> str:
        if own := self._own_name(protocol):
            return own
        others = ", ".join(self.supported_protocols) or "no decoders"
        raise Unsupported(f"{self.name} cannot decode {protocol!r}. It has {others}.", errno.EINVAL)

    def _input(self) -> "closing[Node]":
        return closing(Node(self._require("event"), os.O_RDONLY))

    def _require(self, kind: str) -> Path:
        if path := _sysfs.node_of(self._folder, kind):
            return path
        _sysfs.check_present(self._folder)
        if kind == "event":
            raise Unsupported(
                f"{self.name} has no input node: it only sends, or evdev is not loaded."
            )
        raise Unsupported(f"{self.name} has no LIRC node, so it gives only keys.")


def _as_keymap(keys: Keys) -> Keymap:
    if isinstance(keys, Keymap):
        return keys
    return Keymap(keys) if isinstance(keys, Mapping) else Keymap.load(keys)


def receivers() -> list[Receiver]:
    """Every remote-control device, those that only send included."""
    found = []
    for folder in _sysfs.folders():
        with suppress(Disconnected):
            found.append(Receiver(folder.name))
    return found


def decoder_name(receiver: Receiver, protocol: str) -> str:
    """The receiver's own name for a protocol. Raises Unsupported if it cannot decode it."""
    return receiver._decoder(protocol)

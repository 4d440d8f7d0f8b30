"""Finds remote-control devices in sysfs."""

import errno
import os
from pathlib import Path

from .._errors import DeviceError, Disconnected
from .._kernel.errno_messages import explain
from .._text import printable

Name = str | int | os.PathLike[str] | None
_CLASS = Path("/sys/class/rc")


def folders() -> list[Path]:
    return sorted(_CLASS.glob("rc*"), key=lambda path: (len(path.name), path.name))


def node_of(folder: Path, kind: str) -> Path | None:
    """The device's "event" or "lirc" node."""
    pattern, parent = ("input*/event*", "/dev/input") if kind == "event" else ("lirc*", "/dev")
    return next((Path(parent, each.name) for each in folder.glob(pattern)), None)


def find(name: Name) -> Path:
    """The folder for "rc0", 0, the folder itself, one of its nodes, or the first for None."""
    present = folders()
    for folder in present:
        if name is None or _is_named(folder, f"rc{name}" if isinstance(name, int) else name):
            return folder
    wanted = "" if name is None else f" {printable(name)}"
    hint = (
        f"There is {', '.join(each.name for each in present)}." if present else "Is one plugged in?"
    )
    raise DeviceError(f"There is no remote-control device{wanted}. {hint}", errno.ENOENT)


def _is_named(folder: Path, name: str | os.PathLike[str]) -> bool:
    if os.fspath(name) in (folder.name, folder.name.removeprefix("rc")):
        return True
    paths = (folder.resolve(), node_of(folder, "event"), node_of(folder, "lirc"))
    return "\0" not in os.fspath(name) and Path(os.path.realpath(name)) in paths


def read(folder: Path, attribute: str) -> str:
    """An attribute's text, or "" if this device lacks it."""
    try:
        return (folder / attribute).read_bytes().decode(errors="replace")
    except FileNotFoundError:
        check_present(folder)
        return ""
    except OSError as error:
        raise explain("read", folder / attribute, error.errno or 0) from None


def check_present(folder: Path) -> None:
    if not folder.exists():
        raise Disconnected(f"{folder.name} is gone. Was it unplugged?")

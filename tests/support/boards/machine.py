"""A machine's device nodes, and the way from the shim to the model behind each."""

import ctypes
import errno
import os
import traceback
from pathlib import Path

from v4lkit._native._device import ffi, lib

# The requests that Python sends, and then by number those that only the C sends.
_NAMES = {
    getattr(lib, name): name.split("_", 1)[1].removeprefix("IOC_").lower()
    for name in dir(lib)
    if name.startswith(("VIDIOC_", "MEDIA_IOC_"))
}
_NUMBERS = {0: "alloc", 9: "querybuf", 15: "qbuf", 17: "dqbuf", 18: "streamon", 19: "streamoff"}


class Refusal(Exception):
    """What a driver's `return -errno` is to a model."""


def refuse_if(condition, code=errno.EINVAL):
    if condition:
        raise Refusal(code)


def nth(items, index):
    refuse_if(index >= len(items))
    return items[index]


def takes(struct):
    """Marks the method that answers the request of its name."""

    def mark(method):
        method.struct = struct
        return method

    return mark


class Node:
    stem = ""
    path = minor = None

    def __init__(self):
        self.calls = []

    def answer(self, request, address):
        name = _NAMES.get(request) or _NUMBERS.get(request & 0xFF, "")
        method = getattr(self, name, None)
        refuse_if(not method, errno.ENOTTY)
        kinds = (getattr(getattr(each, name, None), "struct", None) for each in type(self).__mro__)
        self.calls.append(name)
        method(ffi.cast(f"{next(filter(None, kinds))} *", address))

    def poll(self):
        return 0


class Machine:
    def __init__(self, folder):
        self.dev, self.nodes, self.faults, self._terminals = Path(folder), {}, [], []
        self._hooks = {
            "model_ioctl": ctypes.CFUNCTYPE(
                ctypes.c_int, ctypes.c_uint, ctypes.c_uint, ctypes.c_void_p
            )(self._ioctl),
            "model_poll": ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_uint)(self._poll),
        }
        for name, hook in self._hooks.items():
            self._pointer(name).value = ctypes.cast(hook, ctypes.c_void_p).value

    def add(self, node, name=None):
        """Gives the model a node in `dev`."""
        ends = os.openpty()
        self._terminals += ends
        number = sum(each.stem == node.stem for each in self.nodes.values())
        node.minor = os.minor(os.fstat(ends[1]).st_rdev)
        node.path = self.dev / (name or f"{node.stem}{number}")
        node.path.symlink_to(os.ttyname(ends[1]))
        self.nodes[node.minor] = node
        return node

    def close(self):
        for name in self._hooks:
            self._pointer(name).value = None
        for fd in self._terminals:
            os.close(fd)

    @staticmethod
    def _pointer(name):
        return ctypes.c_void_p.in_dll(ctypes.CDLL(None), name)

    def _ioctl(self, minor, request, address):
        try:
            self.nodes[minor].answer(request, address)
        except Refusal as refusal:
            return refusal.args[0]
        except Exception:
            self.faults.append(traceback.format_exc())
            return errno.EFAULT
        return 0

    def _poll(self, minor):
        return self.nodes[minor].poll()

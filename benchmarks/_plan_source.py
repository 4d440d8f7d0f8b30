"""Writes a conversion's plan as C statements, so that it can run where there is no Python."""

import contextlib
import sys
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np

from v4lkit._native._convert import ffi, lib

# The calls that build a plan. Those that return a pointer take the instruction set first.
_MAKERS = ("vk_plan_new", "vk_columns_new")
_BUILDERS = (*_MAKERS, "vk_plan_add")


def _address(pointer: Any) -> int:
    return int(ffi.cast("uintptr_t", pointer))


class _Spy:
    """Stands for `real`, and tells `seen` of the calls to `names`."""

    def __init__(self, real: Any, names: tuple[str, ...], seen: Callable[..., None]) -> None:
        self._real, self._names, self._seen = real, names, seen

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._real, name)

        def call(*arguments: Any) -> Any:
            result = member(*arguments)
            self._seen(name, arguments, result)
            return result

        return call if name in self._names else member


class _Transcript:
    """x86-64 and AArch64 lay structs out alike, so they are copied as bytes, pointers apart."""

    def __init__(self, level: str) -> None:
        self.level = level
        self.statements: list[str] = []
        self.plan = ""
        self._memory: dict[int, list[Any]] = {}  # which also keeps addresses from being reused
        self._names: dict[int, str] = {0: "NULL"}

    def allocated(self, _name: str, _arguments: Any, memory: Any) -> None:
        self._memory.setdefault(_address(memory), []).append(memory)

    def called(self, name: str, arguments: tuple[Any, ...], result: Any) -> None:
        given = [self._name(_address(x)) if isinstance(x, ffi.CData) else str(x) for x in arguments]
        if name in _MAKERS:
            handle = self._names[_address(result)] = f"made{len(self._names)}"
            self.statements.append(
                f"void *{handle} = {name}({', '.join([self.level, *given[1:]])});"
            )
            self.plan = handle if name == "vk_plan_new" else self.plan
        else:
            self.statements.append(f"if ({name}({', '.join(given)}) < 0) abort();")

    def _name(self, address: int) -> str:
        if address not in self._names:
            data = max((bytes(ffi.buffer(each)) for each in self._memory[address]), key=len)
            name = f"bytes{len(self._names)}"
            self._names[address] = f"(void *){name}"
            text = "".join(f"\\x{byte:x}" for byte in data)
            self.statements.append(f'static _Alignas(64) char {name}[] = "{text}";')
            for index, word in enumerate(np.frombuffer(data, np.uint64, len(data) // 8).tolist()):
                if word and (word in self._memory or word in self._names):
                    self.statements.append(f"((void **){name})[{index}] = {self._name(word)};")
        return self._names[address]


def plan_source(prepare: Callable[[], Any], level: str) -> tuple[Any, str]:
    """What `prepare` returns, and C that builds the plan that it made as `vk_plan *plan`."""
    prepare()  # The modules load on first use, and must be there to be patched.
    transcript = _Transcript(level)
    spies = {
        "ffi": (ffi, _Spy(ffi, ("new", "from_buffer"), transcript.allocated)),
        "lib": (lib, _Spy(lib, _BUILDERS, transcript.called)),
    }
    with contextlib.ExitStack() as patches:
        for module in [x for name, x in sys.modules.items() if name.startswith("v4lkit.pixels")]:
            for name, (real, spy) in spies.items():
                if vars(module).get(name) is real:
                    patches.enter_context(mock.patch.object(module, name, spy))
        prepared = prepare()
    return prepared, "\n".join([*transcript.statements, f"vk_plan *plan = {transcript.plan};"])

"""Describes everything public in v4lkit. `make pin-api` writes that to public.txt."""

import enum
import importlib
import inspect
import pkgutil
import re
import textwrap
import typing
from pathlib import Path

import v4lkit

PIN = Path(__file__).with_name("public.txt")
_SPECIAL = {
    f"__{name}__"
    for name in ("aenter", "aiter", "array", "call", "enter", "getitem", "iter", "len", "setitem")
}
# Only v4lkit makes these, so their constructors are not promised.
_RECEIVED = {
    *("Buffer", "Control", "Controls", "ControlWatch", "DataFilter", "Dish", "Events", "Filter"),
    *("Frames", "KeyReader", "MediaRequest", "Modulator", "Overlay", "PacketFilter", "Pairs"),
    *("PixelFormat", "PulseReader", "RawStream", "Rds", "ScancodeReader", "SlicedStream"),
    *("Stream", "Tuner", "Vbi", "Reader", "CameraWatch"),
}


def public_modules():
    names = [each.name for each in pkgutil.walk_packages(v4lkit.__path__, "v4lkit.")]
    return [v4lkit, *(importlib.import_module(name) for name in names if "._" not in name)]


def _is_ours(kind):
    return kind.__module__.startswith("v4lkit")


def _value(value):
    """Spelt the same on every Python."""
    if isinstance(value, enum.Enum):
        return f"{type(value).__name__}({value.value!r})"
    return re.sub(r"<.*>", "...", repr(value))


class _Spelt(str):
    __repr__ = str.__str__


def _signature(function):
    """Without annotations, whose spelling changes from one Python to the next."""
    parameters = [
        each.replace(
            annotation=each.empty,
            default=each.empty if each.default is each.empty else _Spelt(_value(each.default)),
        )
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "cls") and not each.name.startswith("_")
    ]
    return str(inspect.Signature(parameters))


def _function(name, function):
    return f"{'async ' * inspect.iscoroutinefunction(function)}{name}{_signature(function)}"


def _members(kind):
    found = {}
    for base in filter(_is_ours, reversed(kind.__mro__)):
        found |= dict.fromkeys(inspect.get_annotations(base)) | vars(base)
        for name in re.findall(r"self\.(\w+)(?:: [^=\n]+)? = ", _constructor_source(base)):
            found.setdefault(name)
    for name, member in sorted(found.items()):
        if name.startswith("_") and name not in _SPECIAL:
            continue
        if isinstance(member, classmethod | staticmethod):
            yield f"{type(member).__name__} {_function(name, member.__func__)}"
        elif inspect.isfunction(member):
            yield _function(name, member)
        elif not isinstance(member, kind):
            yield name + " (settable)" * bool(isinstance(member, property) and member.fset)


def _constructor_source(kind):
    constructor = vars(kind).get("__init__")
    written = inspect.isfunction(constructor) and not constructor.__code__.co_filename.startswith(
        "<"
    )
    return inspect.getsource(constructor) if written else ""


def _class(name, kind):
    bases = [
        base.__name__
        for base in kind.__mro__[1:-1]
        if base.__name__ in ("Enum", "Flag", "int", "str", "tuple", "Mapping", "Sequence")
        or issubclass(base, Exception)
    ]
    if typing.is_typeddict(kind):
        yield f"options {name}: {', '.join(kind.__annotations__)}"
        return
    is_enum = issubclass(kind, enum.Enum)
    has_constructor = inspect.isfunction(kind.__init__) or hasattr(kind, "_fields")
    signature = (
        _signature(kind) if has_constructor and not is_enum and name not in _RECEIVED else ""
    )
    yield f"class {name}{signature}{' is ' * bool(bases)}{', '.join(bases)}"
    if is_enum:
        values = " ".join(f"{key}={each.value!r}" for key, each in kind.__members__.items())
        yield from textwrap.wrap(values, 100, initial_indent="    ", subsequent_indent="    ")
    yield from (f"    {member}" for member in _members(kind))


def describe():
    lines, first_names = [], {}
    for module in public_modules():
        lines.append(f"[{module.__name__}]")
        for name in sorted(getattr(module, "__all__", [])):
            value = getattr(module, name)
            if not (inspect.isclass(value) or inspect.isfunction(value)):
                lines.append(f"{name} = {_value(value)}")
            elif value in first_names:
                lines.append(f"{name} = {first_names[value]}")
            else:
                first_names[value] = f"{module.__name__}.{name}"
                lines += _class(name, value) if inspect.isclass(value) else [_function(name, value)]
    return "".join(f"{line}\n" for line in lines)


if __name__ == "__main__":
    PIN.write_text(describe())

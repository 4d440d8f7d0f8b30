"""Refuses assignments to public objects that could only be a mistake."""

import inspect
from typing import TYPE_CHECKING, ClassVar


def _is_ours(thing: object) -> bool:
    return thing.__module__.startswith("v4lkit.")


class _Replaceable:
    """A property that gives way to an attribute of the same name."""

    def __init__(self, usual: property) -> None:
        self._usual = usual

    def __get__(self, instance: object, owner: type | None = None) -> object:
        return self if instance is None else self._usual.__get__(instance, owner)


class Guarded:
    """Refuses to assign to a read-only property, or to the name of an argument of the class.

    Python would take the second in silence, and nothing would change. Programs may still keep
    their own attributes on the object, and their subclasses may use any name.
    """

    __slots__ = ()
    # Properties that came after the first release, when subclasses could already use their names.
    _left_to_subclasses: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        if not _is_ours(cls):
            for name in cls._left_to_subclasses:
                member = getattr(cls, name)
                if isinstance(member, property) and _is_ours(member.fget):
                    setattr(cls, name, _Replaceable(member))

    def _how_to_change(self, name: str) -> str | None:
        """Advice for a name that the class knows a better way for."""
        return None

    # A type checker that saw this would accept every assignment.
    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: object) -> None:
            kind = type(self)
            if name[:1] != "_" and _is_ours(kind) and (advice := _refusal(self, name)):
                raise AttributeError(f"{kind.__name__}.{name} cannot be assigned to. {advice}")
            super().__setattr__(name, value)


def _refusal(target: Guarded, name: str) -> str | None:
    kind = type(target)
    member = getattr(kind, name, None)
    if inspect.isfunction(member) or getattr(member, "fset", None) or name in vars(target):
        return None
    if advice := target._how_to_change(name):
        return advice
    if name in inspect.signature(kind).parameters:
        return f"Pass {name}=... when you make the {kind.__name__}."
    return "It only reports what is so." if isinstance(member, property) else None

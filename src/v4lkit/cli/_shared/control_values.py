"""NAME=VALUE, as the commands take controls."""

import argparse
import json
from collections.abc import Callable, Iterable
from typing import Any

from ..._errors import FormatError
from ...v4l2 import Control, Controls, ControlType
from . import arguments


def add_control_options(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--control",
        action="append",
        default=[],
        type=_assignment,
        metavar="NAME=VALUE",
        help="set a control first, as `v4lkit controls` does; may be repeated",
    )
    group.add_argument(
        "--profile", metavar="FILE", help="apply a profile from `v4lkit controls --save` first"
    )


def controls_at_opening(args: argparse.Namespace) -> Callable[[Controls], None] | None:
    """`Camera`'s `controls` for those options. `--control` wins over the profile."""

    def apply(controls: Controls) -> None:
        values = values_of(controls, args.control)
        if args.profile:
            controls.restore(args.profile)
        controls.set(values)

    return apply if args.control or args.profile else None


def _assignment(text: str) -> str:
    if "=" not in text:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, as in brightness=10")
    return text


def control_named(controls: Controls, name: str) -> Control:
    id = number(name)
    return controls[id if isinstance(id, int) else name]


def values_of(controls: Controls, items: Iterable[str]) -> dict[int, Any]:
    """The values, by id, of those items that have one."""
    pairs = (item.split("=", 1) for item in items if "=" in item)
    named = ((control_named(controls, name), text) for name, text in pairs)
    return {control.id: _value(control, text) for control, text in named}


def number(text: str) -> int | str:
    try:
        return int(text, 16 if "x" in text.lower() else 10)
    except ValueError:
        return text


def _value(control: Control, text: str) -> Any:
    """The value that the text stands for. What makes no sense is left for `set` to refuse."""
    info = control.info
    if info.type == ControlType.STRING and not info.shape:
        return text
    if text == "default" and "default" not in map(str.lower, map(str, control.menu.values())):
        return control.default
    if info.type == ControlType.AREA:
        try:
            return arguments.size(text)
        except argparse.ArgumentTypeError:
            return text
    if info.type == ControlType.RECT and not info.shape:
        return [number(each) for each in text.split(",")]
    if info.type > ControlType.AREA:
        return text
    if info.shape and text.startswith("["):
        try:
            return json.loads(text)
        except (ValueError, RecursionError) as error:
            raise FormatError(f"The value of {info.name} is not valid JSON: {error}.") from None
    return (
        [number(each) for each in text.split(",")] if info.shape and "," in text else number(text)
    )

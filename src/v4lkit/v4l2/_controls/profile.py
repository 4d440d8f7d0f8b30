"""Control profiles as JSON."""

import json
import os
from collections.abc import Mapping
from typing import Any

from ..._errors import FormatError
from ..._textfile import read_text, write_text
from .values import to_json

KIND = "v4lkit control profile"
VERSION = 1
MAX_BYTES = 16 << 20


def build(values: Mapping[str, Any]) -> dict[str, Any]:
    controls = {name: to_json(value) for name, value in values.items()}
    return {"kind": KIND, "version": VERSION, "controls": controls}


def save(path: str | os.PathLike[str], profile: Mapping[str, Any]) -> None:
    """Replaces the file in one step. Each control has one line, for editing and for diffs."""
    lines = (f"    {json.dumps(k)}: {json.dumps(v)}" for k, v in profile["controls"].items())
    head = f'{{\n  "kind": "{KIND}",\n  "version": {VERSION},\n  "controls": {{\n'
    write_text(path, head + ",\n".join(lines) + "\n  }\n}\n")


def values_in(source: Mapping[str, Any] | str | os.PathLike[str]) -> Mapping[str, Any]:
    """The values by name in a profile, or in the file that holds one."""
    name, profile = ("This", source) if isinstance(source, Mapping) else (source, _load(source))
    version = profile.get("version") if isinstance(profile, Mapping) else None
    if not isinstance(version, int | float) or not version >= 1:
        raise FormatError(f'{name} is no control profile: it needs "version": {VERSION}, a number.')
    if version > VERSION:
        raise FormatError(
            f"{name} is a version {version} profile, and this v4lkit reads up to version "
            f"{VERSION}. Upgrade v4lkit."
        )
    if not isinstance(profile.get("controls"), Mapping):
        raise FormatError(f'{name} is no control profile: it has no "controls" object.')
    values: Mapping[str, Any] = profile["controls"]
    return values


def _load(path: str | os.PathLike[str]) -> Any:
    text = read_text(path, MAX_BYTES)
    if "\ufffd" in text:
        raise FormatError(f"{path} is not Unicode text. Save it as UTF-8.")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{path} is not valid JSON: {error}.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"{key!r} appears twice")
        found[key] = value
    return found

"""Control profiles as JSON."""

import json
import os
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..._errors import FormatError
from ._values import to_json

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
    text = head + ",\n".join(lines) + "\n  }\n}\n"
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_text(text)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
    try:
        draft.write_text(text)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def values_in(source: Mapping[str, Any] | str | os.PathLike[str]) -> Mapping[str, Any]:
    """The values by name in a profile, or in the file that holds one."""
    name, profile = ("This", source) if isinstance(source, Mapping) else (source, _load(source))
    if not isinstance(profile, Mapping) or not isinstance(profile.get("controls"), Mapping):
        raise FormatError(f'{name} is no control profile: it has no "controls" object.')
    version = profile.get("version")
    if type(version) is not int or version < 1:
        raise FormatError(f'{name} is no control profile: it needs "version": {VERSION}.')
    if version > VERSION:
        raise FormatError(
            f"{name} is a version {version} profile, and this v4lkit reads up to version "
            f"{VERSION}. Upgrade v4lkit."
        )
    values: Mapping[str, Any] = profile["controls"]
    return values


def _load(path: str | os.PathLike[str]) -> Any:
    with open(path, "rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise FormatError(f"{path} is no control profile: it is over {MAX_BYTES >> 20} MiB.")
    try:
        # Given bytes, json detects UTF-8, UTF-16 and UTF-32, with or without a byte-order mark.
        return json.loads(raw, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError:
        raise FormatError(f"{path} is not Unicode text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{path} is not valid JSON: {error}.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"{key!r} appears twice")
        found[key] = value
    return found

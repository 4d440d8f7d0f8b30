"""The files and frames that a command line names."""

import argparse
import glob
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..._errors import FormatError
from ..._text import printable
from ...dumps import Dump
from ...dumps._internal import numbered_frames, paths_for
from ...pixels import Frame

_NUMBER = r"(-?[0-9]{1,18})"


def frame_ranges(text: str) -> list[slice]:
    """From "5", "10-19" (both ends), "10:20:2" (as in Python) or a list of those."""
    ranges = []
    for part in text.replace(" ", "").split(","):
        if re.fullmatch(_NUMBER, part):
            ranges.append(slice(int(part), int(part) + 1 or None))
        elif ends := re.fullmatch("([0-9]{1,18})-([0-9]{0,18})", part):
            ranges.append(slice(int(ends[1]), int(ends[2]) + 1 if ends[2] else None))
        elif ends := re.fullmatch(f"{_NUMBER}?:{_NUMBER}?(?::(-?[1-9][0-9]{{0,17}})?)?", part):
            ranges.append(slice(*(each and int(each) for each in ends.groups())))
        else:
            raise argparse.ArgumentTypeError(f"{text!r} is not like 5, 10-19, 10:20:2 or 0,7,-1")
    return ranges


def chosen_frames(dump: Dump, ranges: Sequence[slice], name: str) -> Iterator[tuple[int, Frame]]:
    """Each with its number in the file."""
    if len(ranges) > 1:
        dump[0]  # indexing makes a pipe keep its frames, for a range that goes back
    for wanted in ranges:
        numbered = None
        for numbered in numbered_frames(dump, wanted):
            yield numbered
        if numbered is None:
            raise FormatError(
                f"--frames picks nothing from {name}, whose frames are 0 to {len(dump) - 1}."
            )


def _as_people_count(path: str) -> list[tuple[str, int]]:
    return [(text, int(digits or -1)) for text, digits in re.findall("([^0-9]*)([0-9]*)", path)]


def expand(names: Sequence[str]) -> list[str]:
    """Expands globs, frame_9 before frame_10, and leaves out the descriptions of recordings."""
    paths: list[str] = []
    for name in names:
        if os.path.lexists(name) or not re.search(r"[*?[]", name):
            paths.append(name)
            continue
        found = [path for path in glob.glob(name, recursive=True) if not os.path.isdir(path)]
        if not found:
            raise FormatError(f"No file matches {printable(name)}.")
        paths += sorted(found, key=_as_people_count)
    sidecars = {each for path in paths for each in paths_for(Path(path))}
    return [path for path in paths if Path(path) not in sidecars]

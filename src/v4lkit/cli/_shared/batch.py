"""Converts several inputs, going on past those that fail."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..._errors import Error, FormatError
from ..._text import printable
from ...dumps import Dump
from ...dumps._internal import (
    Pattern,
    Saver,
    Settings,
    Stream,
    count_if_cheap,
    files_of,
    identity,
    input_name,
    is_one_run,
    note_on,
)
from .inputs import chosen_frames
from .progress import Status, counted, say

_PATIENCE = 5.0
_UNDEVELOPED = (
    "A sensor's Bayer frames look green and dark as they are. Add --develop for a picture fit to "
    "look at."
)


class _Cancelled(Exception):
    pass


class Batch:
    def __init__(
        self,
        paths: Sequence[str],
        fields: dict[str, Any],
        ranges: Sequence[slice],
        settings: Settings,
        jobs: int,
        *,
        quiet: bool,
        other_inputs: Sequence[str] = (),
    ) -> None:
        self._paths, self._fields, self._ranges = paths, fields, ranges
        self._settings, self._jobs = settings, jobs
        self._quiet, self._notes = quiet, set[str]()
        files = [path for path in (*paths, *other_inputs) if path != "-"]
        self._inputs = {each for path in files for each in files_of(Path(path))}
        if "-" in paths and (piped := identity(0)):
            self._inputs.add(piped)
        self._lock = threading.Lock()
        self._cancelled = False
        self._files = self._failed = self._frames = 0
        self._expected: int | None = None

    def status(self) -> Status:
        frames = counted(self._frames, "frame")
        if len(self._paths) > 1:
            text = f"{self._files:,} of {len(self._paths):,} files, {frames}"
            return Status(text, self._files, len(self._paths))
        return Status(frames, self._frames, self._expected)

    def report(self) -> int:
        """Sums up a batch, and returns the exit status."""
        if len(self._paths) > 1 and (self._failed or not self._quiet):
            done = f"Converted {self._files - self._failed:,} of {len(self._paths):,} files"
            say(done + (f"; {self._failed:,} failed." if self._failed else "."))
        return 1 if self._failed else 0

    @contextmanager
    def _one_of_many(self, path: str, saver: Saver | None = None) -> Iterator[None]:
        """Reports what goes wrong with one input. A `saver` that all share must stay sound."""
        try:
            yield
        except (Error, OSError, MemoryError) as error:
            if len(self._paths) == 1:
                raise
            if saver is not None:
                saver.check()
            problem = str(error) or "there is not enough memory"
            if isinstance(error, OSError) and error.filename:
                problem = f"{error.filename}: {error.strerror}"
            name = printable(path)
            say(f"v4lkit: error: {problem if name in problem else f'{name}: {problem}'}")
            with self._lock:
                self._failed += 1
        with self._lock:
            self._files += 1

    def _say_once(self, note: str) -> None:
        if note not in self._notes:
            self._notes.add(note)
            say(note)

    def _feed(self, dump: Dump, path: str, saver: Saver, *, keep_numbers: bool) -> None:
        name = "standard input" if path == "-" else printable(path)
        self._expected = count_if_cheap(dump, self._ranges)
        if (note := note_on(dump)) and not self._quiet and note not in self._notes:
            self._notes.add(note)
            say(f"{name}: {note}.")
        if self._settings.shows_undeveloped(dump.format) and not self._quiet:
            self._say_once(_UNDEVELOPED)
        if not is_one_run(dump, self._ranges):
            saver.expect_gaps()
        frames = chosen_frames(dump, self._ranges, name)
        ahead = list(islice(frames, 2 if saver.holds_one else 1))
        if saver.holds_one and len(ahead) + saver.taken > 1:
            raise saver.too_many_frames()
        for number, frame in chain(ahead, frames):
            if self._cancelled:
                raise _Cancelled
            saver.write(frame, number if keep_numbers else None)
            with self._lock:
                self._frames += 1

    def convert_into_one(self, destination: Pattern | Stream) -> None:
        """One file or stream, or one run of numbered files, from all the inputs in order."""
        with Saver(destination, self._settings, inputs=self._inputs, threads=self._jobs) as saver:
            if saver.holds_one and len(self._paths) > 1:
                raise FormatError(
                    f"{saver.name} can hold only one frame, and there are {len(self._paths):,} "
                    "inputs. Put {name} or %04d in the output's name."
                )
            for path in self._paths:
                with self._one_of_many(path, saver), Dump(path, **self._fields) as dump:
                    self._feed(dump, path, saver, keep_numbers=len(self._paths) == 1)
            if self._failed and saver.replaces:
                raise FormatError(
                    f"{saver.name} is left as it was: {counted(self._failed, 'input')} failed."
                )

    def convert_each(self, pattern: Pattern) -> None:
        """Its own output for each input, several at a time."""
        count = min(self._jobs, len(self._paths))
        remaining, failures = iter(self._paths), list[BaseException]()
        ended = threading.Semaphore(0)

        def work() -> None:
            try:
                for path in remaining:
                    own = Pattern(pattern.text, input_name(path))
                    self._convert_one(path, own, -(-self._jobs // count))
            except BaseException as error:
                failures.append(error)
                self._cancelled = True
            finally:
                ended.release()

        running = 0
        try:
            for _ in range(count):
                threading.Thread(target=work, name="v4lkit batch", daemon=True).start()
                running += 1
            while running:
                ended.acquire()
                running -= 1
        finally:
            self._cancelled = True
            for _ in range(running):
                ended.acquire(timeout=_PATIENCE)
        if failures:
            raise failures[0]

    def _convert_one(self, path: str, pattern: Pattern, threads: int) -> None:
        with (
            self._one_of_many(path),
            Dump(path, **self._fields) as dump,
            Saver(pattern, self._settings, inputs=self._inputs, threads=threads) as saver,
        ):
            self._feed(dump, path, saver, keep_numbers=True)

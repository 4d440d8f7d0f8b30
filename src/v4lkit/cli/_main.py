"""Finds the subcommand, runs it, and turns errors into one line.

Subcommand NAME lives in `_commands/NAME.py`, loaded only when it runs. It has `EXAMPLES`,
`configure(parser)` and `run(args) -> int`. Its `ERROR_STATUS`, if it has one, replaces 1.
"""

import argparse
import atexit
import gc
import os
import shlex
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from .. import __version__
from .._errors import Error
from .._keywords import for_command_line
from .._text import printable, suggestion
from ._shared.abbreviations import spelt_out
from ._shared.vocabulary import advice_for_options, command_for

COMMANDS = {
    "list": "list the cameras and other video devices",
    "info": "show what a device can do, or what a file holds",
    "controls": "show or change a device's controls",
    "set": "set a device's input, standard, timings, crop, format or media links",
    "capture": "save pictures or video from a camera",
    "convert": "convert frame dumps and pictures",
    "calibrate": "measure a sensor's black level, dead pixels and lens shading",
    "guess": "work out the format of a frame dump",
    "compare": "measure how two dumps or pictures differ",
    "view": "look at a camera or a dump in a browser",
    "formats": "list the pixel formats",
    "radio": "tune and scan radio, and show RDS",
    "dvb": "inspect, scan and record digital TV",
    "rc": "work with remote controls",
}

_FOR_PICTURES = ("info", "controls", "set", "capture", "convert", "guess", "compare", "view")

EXAMPLES = """\
examples:
  v4lkit capture -o photo.png
  v4lkit capture /dev/video0 --size 1280x720 -n 100 -o clip.y4m
  v4lkit convert frame.raw --format NV12 --size 1920x1080 -o frame.png
  v4lkit COMMAND --help"""


class _Parser(argparse.ArgumentParser):
    @property
    def options(self) -> list[str]:
        return list(self._option_string_actions)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {printable(message)} (see {self.prog} --help)\n")


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    keep_lines = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="v4lkit",
        description="Pictures out of Linux video devices and raw frame dumps.",
        epilog=EXAMPLES,
        formatter_class=keep_lines,
    )
    parser.add_argument("--version", action="version", version=f"v4lkit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    chosen = parser
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=summary.capitalize() + ".", formatter_class=keep_lines
        )
        if argv and argv[0] == name:
            module = import_module(f"._commands.{name}", __package__)
            command.epilog = "examples:\n" + module.EXAMPLES
            command.set_defaults(run=module.run, error_status=getattr(module, "ERROR_STATUS", 1))
            module.configure(command)
            chosen = command
    if argv and chosen is parser:
        _check_command(parser, argv[0])
    elif argv and argv[0] in _FOR_PICTURES and (advice := advice_for_options(argv, chosen.options)):
        chosen.error(advice)
    args, unknown = parser.parse_known_args(argv or ["--help"])
    if unknown:
        options = [word.partition("=")[0] for word in unknown if word.startswith("-")]
        hint = suggestion(options[0], chosen.options) if options else ""
        chosen.error(f"unrecognized arguments: {' '.join(unknown)}{'.' * bool(hint)}{hint}")
    return args


def _check_command(parser: _Parser, word: str) -> None:
    if ours := command_for(word):
        parser.error(f"there is no command {word}; use v4lkit {ours}")
    if word.startswith("-"):
        return
    if os.path.exists(word):
        parser.error(f"a command comes first, as in: v4lkit info {shlex.quote(word)}")
    hint = suggestion(word, COMMANDS) or f" There are: {', '.join(COMMANDS)}."
    parser.error(f"there is no command {word}.{hint}")


def _say(kind: str, message: object) -> None:
    print(f"v4lkit: {kind}: {printable(' '.join(str(message).splitlines()))}", file=sys.stderr)


def _shorten_start_and_exit() -> None:
    """Only for a process that is all ours."""
    # numpy's BLAS would start a thread for each core, and they spin while they wait for work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Loading modules makes many objects and no garbage, and at exit none is worth searching for.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command line and returns its exit status."""
    if argv is None:
        _shorten_start_and_exit()
    error_status: int = 1
    try:
        with warnings.catch_warnings(), for_command_line():
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            args = _parse(spelt_out(sys.argv[1:] if argv is None else argv))
            error_status = args.error_status
            status: int = args.run(args)
            sys.stdout.flush()
            return status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Error as error:
        _say("error", error)
    except OSError as error:
        if error.filename == "pattern:":
            advice = "v4lkit capture pattern: -n 30 -o a.y4m"
            _say("error", f"pattern: is no file. Make one with: {advice}")
        else:
            _say("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except MemoryError:
        _say("error", "there is not enough memory for this job")
    return error_status

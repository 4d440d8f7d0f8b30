"""Fuzz targets for what v4lkit parses itself.

A module in targets/ has `SEEDS`, a list of valid inputs, and `run(data)`, which may raise nothing
but `FormatError`. It may have `WORDS` that are worth inserting, and `NATIVE = True` if it is for C.
"""

import importlib
import warnings
from pathlib import Path

NAMES = sorted(path.stem for path in Path(__file__).with_name("targets").glob("[a-z]*.py"))


def load(name):
    return importlib.import_module(f"{__name__}.targets.{name}")


def accepts(target, data):
    """False for a clean refusal. Any other exception is a fault, and is passed on."""
    from v4lkit import FormatError

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            target.run(data)
        except FormatError as error:
            assert str(error), "an error without a message"
            return False
    return True

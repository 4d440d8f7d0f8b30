"""Argument types for frequencies and lengths of time."""

import argparse
import re

_NUMBER = r"([0-9]{1,12}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})"


def frequency(text: str, bare_unit: float = 1) -> float:
    """Hertz, from "474M", "94.5 MHz", "810k" or "474e6". A bare number is times `bare_unit`."""
    match = re.fullmatch(rf"\s*{_NUMBER}(e[0-9])?\s*([kmg])?(hz)?\s*", text, re.IGNORECASE)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a frequency such as 94.5M or 810k")
    unit = {"k": 1e3, "m": 1e6, "g": 1e9}.get((match[3] or "").lower(), 1)
    bare = not any(match.groups()[1:])
    return round(float(match[1] + (match[2] or "")) * (bare_unit if bare else unit), 3)


def seconds(text: str) -> float:
    """Seconds, from "90", "90s", "1.5m" or "2h"."""
    match = re.fullmatch(rf"\s*{_NUMBER}\s*(s|m|min|h)?\s*", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 90, 15m or 2h")
    return float(match[1]) * {"m": 60, "min": 60, "h": 3600}.get(match[2], 1)

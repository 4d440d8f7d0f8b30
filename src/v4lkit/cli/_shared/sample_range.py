"""Notices samples that cannot be what their format says."""

import warnings

import numpy as np

from ...pixels import Frame


def warn_of_odd_samples(frame: Frame, name: str) -> None:
    """Samples too large for their depth would only saturate, and give a white picture."""
    fmt, depth = frame.format, frame.format.pixel_format.depth
    if not 8 < depth < 16 or fmt.shift or frame.planes[0].itemsize != 2:
        return
    words = frame.planes[0][:: max(fmt.height // 32, 1)]
    if np.mean(words >> depth != 0) < 0.25:
        return
    if np.mean(words.byteswap() >> depth != 0) < 0.02:
        advice = f"--byteorder {'big' if fmt.byteorder == 'little' else 'little'}"
    else:
        advice = f"--shift {int(words.max()).bit_length() - depth}, or a deeper format"
    warnings.warn(
        f"Many samples in {name} are too large for {fmt.pixel_format}. Try {advice}.", stacklevel=2
    )

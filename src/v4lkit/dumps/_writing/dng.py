"""DNG: a sensor's samples untouched, with the development options as tags for the reader."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import pixels
from ..._errors import FormatError
from ...pixels import Format, Frame
from ...pixels._internal import LevelFinder, sample_depth, storage_of
from . import tiff
from .settings import Settings
from .tiff import ASCII, BYTE, LONG, PHOTOMETRIC, RATIONAL, SHORT, SIGNED_RATIONAL

_LEVELS = ("develop", "sensor", "black_level", "white_balance", "exposure", "color_matrix")
_OPTIONS = ("crop", "flip", "rotate", *_LEVELS, "smooth", "threads")
_COLOR_FILTER_ARRAY, _LINEAR_RAW = 32803, 34892
_D65 = 21
# IEC 61966-2-1.
_XYZ_FROM_SRGB = np.array(
    [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
)


def _rationals(values: Any) -> tuple[Any, ...]:
    from PIL.TiffImagePlugin import IFDRational

    return tuple(IFDRational(round(value * 10_000), 10_000) for value in np.ravel(values).tolist())


def _check(source: Format, settings: Settings) -> None:
    pixel = source.pixel_format
    letters = {each for plane in storage_of(pixel).linear for each in plane.samples}
    if pixel.family not in ("bayer", "gray") or letters != {"Y"} or not 8 <= pixel.depth <= 16:
        raise FormatError(
            f"A DNG file holds a Bayer mosaic or one grey picture, of 8 to 16 bits, and {pixel} is "
            "none of those."
        )
    refused = [name for name in settings.options if name not in _OPTIONS]
    refused += [name for name in ("to", "stretch", "layout") if getattr(settings, name)]
    if refused:
        raise FormatError(
            f"A DNG file holds the samples as they are, so {' and '.join(refused)} cannot "
            f"apply. It takes: {', '.join(_OPTIONS)}."
        )


class DngEncoder:
    def __init__(self, source: Format, settings: Settings) -> None:
        _check(source, settings)
        options = settings.options
        # Planning a conversion checks the options' values.
        result = pixels.Converter(source, "RGB", **options).target if options else source
        if min(result.size) < 2:
            raise FormatError("A DNG file needs at least 2x2 samples.")
        self._options, self._white = options, (1 << sample_depth(source)) - 1
        self._levels = LevelFinder(source, options)
        steps = self._levels.steps
        # Which place of the source's 2x2 cell each place of the file's first cell came from.
        down, across = (np.arange(side, dtype=np.uint8) % 2 for side in source.size[::-1])
        places = self._arranged(2 * down[:, None] + across)[:2, :2].ravel()
        self._sites = np.take(steps.sites, places)
        self._colors = bytes("RGB".index(steps.order[at]) for at in places if steps.order)
        matrix = np.eye(3) if steps.matrix is None else steps.matrix
        if np.linalg.cond(matrix) > 1e4:
            raise FormatError("A DNG file stores the inverse of color_matrix, and this has none.")
        self._balanced_from_xyz = np.linalg.inv(_XYZ_FROM_SRGB @ matrix)

    def _arranged(self, samples: NDArray[Any]) -> NDArray[Any]:
        x, y, width, height = self._options.get("crop", (0, 0, *samples.shape[::-1]))
        flip = self._options.get("flip", "").lower()
        part = samples[y : y + height, x : x + width]
        part = part[:: -1 if "v" in flip else 1, :: -1 if "h" in flip else 1]
        return np.rot90(part, -self._options.get("rotate", 0) // 90)

    def _mosaic_tags(self, black: NDArray[Any], gains: NDArray[Any]) -> tiff.Tags:
        # How the sensor sees grey.
        neutral = 1 / np.maximum(gains, 1e-9)
        neutral = np.maximum(neutral / neutral.max(), 1e-3)
        camera_from_xyz = neutral[:, None] * self._balanced_from_xyz
        return {
            PHOTOMETRIC: (SHORT, _COLOR_FILTER_ARRAY),
            33421: (SHORT, (2, 2)),  # CFARepeatPatternDim
            33422: (BYTE, self._colors),  # CFAPattern
            50713: (SHORT, (2, 2)),  # BlackLevelRepeatDim
            50714: (RATIONAL, _rationals(black[self._sites])),  # BlackLevel
            50721: (SIGNED_RATIONAL, _rationals(camera_from_xyz)),  # ColorMatrix1
            50728: (RATIONAL, _rationals(neutral)),  # AsShotNeutral
            50778: (SHORT, _D65),  # CalibrationIlluminant1
        }

    def __call__(self, frame: Frame) -> list[Any]:
        samples = self._arranged(frame.samples())
        black, gains, exposure = self._levels(frame)
        tags: tiff.Tags = {
            254: (LONG, 0),  # NewSubFileType: the main picture
            PHOTOMETRIC: (SHORT, _LINEAR_RAW),
            271: (ASCII, "v4lkit"),  # Make
            272: (ASCII, frame.format.pixel_format.name),  # Model
            274: (SHORT, 1),  # Orientation: as stored
            50706: (BYTE, bytes((1, 4, 0, 0))),  # DNGVersion
            50707: (BYTE, bytes((1, 1, 0, 0))),  # DNGBackwardVersion
            50708: (ASCII, f"v4lkit {frame.format.pixel_format}"),  # UniqueCameraModel
            50714: (RATIONAL, _rationals(black[0])),  # BlackLevel
            50717: (LONG, self._white),  # WhiteLevel
        }
        if self._colors:
            tags |= self._mosaic_tags(black, gains)
        if exposure != 1:
            tags[50730] = (SIGNED_RATIONAL, _rationals(math.log2(exposure)))  # BaselineExposure
        return tiff.encode(samples.astype(np.uint16, copy=False), tags)

"""DNG: the mosaic's samples untouched, with the development options as tags for the reader."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import pixels
from ..._errors import FormatError
from ...pixels import Format, Frame
from ...pixels._internal import sample_depth, storage_of
from . import tiff
from .settings import Settings
from .tiff import ASCII, BYTE, LONG, PHOTOMETRIC, RATIONAL, SHORT, SIGNED_RATIONAL

_OPTIONS = ("crop", "flip", "rotate", "black_level", "white_balance", "color_matrix", "threads")
_COLOR_FILTER_ARRAY = 32803
_D65 = 21
# IEC 61966-2-1.
_XYZ_FROM_SRGB = np.array(
    [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
)


def _rationals(values: Any) -> tuple[Any, ...]:
    from PIL.TiffImagePlugin import IFDRational

    return tuple(IFDRational(round(value * 10_000), 10_000) for value in np.ravel(values).tolist())


class DngEncoder:
    def __init__(self, source: Format, settings: Settings) -> None:
        pixel, options = source.pixel_format, settings.options
        if pixel.family != "bayer":
            raise FormatError(f"A DNG file holds a Bayer mosaic, and {pixel} is none.")
        refused = [name for name in options if name not in _OPTIONS]
        refused += [name for name in ("to", "stretch", "layout") if getattr(settings, name)]
        if refused:
            raise FormatError(
                f"A DNG file holds the samples as they are, so {' and '.join(refused)} cannot "
                f"apply. It takes: {', '.join(_OPTIONS)}."
            )
        # Planning a conversion checks the options' values.
        result = pixels.Converter(source, "RGB", **options).target if options else source
        if min(result.size) < 2:
            raise FormatError("A DNG file needs a mosaic of at least 2x2 samples.")
        self._options, self._white = options, (1 << sample_depth(source)) - 1
        # Which place of the source's 2x2 cell each place of the file's first cell came from.
        down, across = (np.arange(side, dtype=np.uint8) % 2 for side in source.size[::-1])
        places = self._arranged(2 * down[:, None] + across)[:2, :2].ravel()
        self._colors = np.array(["RGB".index(storage_of(pixel).mosaic[each]) for each in places])
        # Four levels are for R, Gr, Gb and B, wherever the cell has its red.
        levels = np.broadcast_to(np.asarray(options.get("black_level", 0), float), 4)
        self._black = levels[places ^ storage_of(pixel).mosaic.index("R")]
        matrix = np.asarray(options.get("color_matrix", np.eye(3)), float).reshape(3, 3)
        if np.linalg.cond(matrix) > 1e4:
            raise FormatError("A DNG file stores the inverse of color_matrix, and this has none.")
        self._balanced_from_xyz = np.linalg.inv(_XYZ_FROM_SRGB @ matrix)

    def _arranged(self, samples: NDArray[Any]) -> NDArray[Any]:
        x, y, width, height = self._options.get("crop", (0, 0, *samples.shape[::-1]))
        flip = self._options.get("flip", "").lower()
        part = samples[y : y + height, x : x + width]
        part = part[:: -1 if "v" in flip else 1, :: -1 if "h" in flip else 1]
        return np.rot90(part, -self._options.get("rotate", 0) // 90)

    def _neutral(self, samples: NDArray[Any]) -> NDArray[Any]:
        """How the sensor sees gray."""
        gains = self._options.get("white_balance", (1, 1, 1))
        if isinstance(gains, str):
            means = np.array([samples[y::2, x::2].mean() for y in (0, 1) for x in (0, 1)])
            means = np.maximum(means - self._black, 1)
            gains = [1 / means[self._colors == color].mean() for color in range(3)]
        neutral = 1 / np.maximum(np.asarray(gains, float), 1e-9)
        result: NDArray[Any] = np.maximum(neutral / neutral.max(), 1e-3)
        return result

    def __call__(self, frame: Frame) -> list[Any]:
        samples = self._arranged(frame.samples())
        neutral = self._neutral(samples)
        camera_from_xyz = neutral[:, None] * self._balanced_from_xyz
        tags: tiff.Tags = {
            254: (LONG, 0),  # NewSubFileType: the main picture
            PHOTOMETRIC: (SHORT, _COLOR_FILTER_ARRAY),
            271: (ASCII, "v4lkit"),  # Make
            272: (ASCII, frame.format.pixel_format.name),  # Model
            274: (SHORT, 1),  # Orientation: as stored
            33421: (SHORT, (2, 2)),  # CFARepeatPatternDim
            33422: (BYTE, bytes(self._colors.tolist())),  # CFAPattern
            50706: (BYTE, bytes((1, 4, 0, 0))),  # DNGVersion
            50707: (BYTE, bytes((1, 1, 0, 0))),  # DNGBackwardVersion
            50708: (ASCII, f"v4lkit {frame.format.pixel_format}"),  # UniqueCameraModel
            50713: (SHORT, (2, 2)),  # BlackLevelRepeatDim
            50714: (RATIONAL, _rationals(self._black)),  # BlackLevel
            50717: (LONG, self._white),  # WhiteLevel
            50721: (SIGNED_RATIONAL, _rationals(camera_from_xyz)),  # ColorMatrix1
            50728: (RATIONAL, _rationals(neutral)),  # AsShotNeutral
            50778: (SHORT, _D65),  # CalibrationIlluminant1
        }
        return tiff.encode(samples.astype(np.uint16, copy=False), tags)

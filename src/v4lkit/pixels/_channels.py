"""A frame's samples by name, for whatever shows or measures one plane at a time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._engine.samples import sample_peaks
from ._formats.format import Format
from ._frame import Frame


@dataclass(frozen=True, eq=False)
class Channel:
    """The sample at row r and column c belongs to the pixel `origin` + (c, r) * `step`."""

    name: str
    samples: NDArray[Any]
    peak: int
    """The largest value that a sample can have."""
    step: tuple[int, int] = (1, 1)
    origin: tuple[int, int] = (0, 0)
    mosaic: str = ""

    def pixel(self, index: int) -> tuple[int, int]:
        """The x and y of a sample, given its index in reading order."""
        row, column = divmod(index, self.samples.shape[1])
        return self.origin[0] + column * self.step[0], self.origin[1] + row * self.step[1]

    def at(self, rows: NDArray[Any], columns: NDArray[Any]) -> NDArray[Any]:
        """The samples of the pixels in those rows and columns."""
        found = self.samples.take(rows // self.step[1], 0, mode="clip")
        return np.asarray(found.take(columns // self.step[0], 1, mode="clip"))

    def planes(self) -> list["Channel"]:
        """The four colours of a mosaic, or else the channel itself."""
        if not self.mosaic:
            return [self]
        parts = [
            replace(self, name=name, samples=self.samples[y::2, x::2], step=(2, 2), origin=(x, y))
            for name, (x, y) in _sites(self.mosaic).items()
        ]
        return [replace(part, mosaic="") for part in parts if part.samples.size]


def _sites(mosaic: str) -> dict[str, tuple[int, int]]:
    """Gr is the green in the rows of red."""
    y, x = divmod(mosaic.index("R"), 2)
    return {"R": (x, y), "Gr": (1 - x, y), "Gb": (x, 1 - y), "B": (1 - x, 1 - y)}


def plane_names(fmt: Format) -> list[str]:
    """The names of the planes of all channels, without reading a frame."""
    if fmt.pixel_format.compressed:
        return list("RGB")
    mosaic = fmt.pixel_format._storage.mosaic
    return list(_sites(mosaic) if mosaic else sample_peaks(fmt))


def _unclipped(frame: Frame, name: str, samples: NDArray[Any]) -> NDArray[Any]:
    """`Frame.samples` clips words that are too large for their depth, which would hide a fault."""
    fmt = frame.format
    for plane, words in zip(fmt.pixel_format._storage.planes, frame.planes, strict=False):
        is_plain = (plane.samples, words.shape, words.itemsize) == (name, samples.shape, 2)
        if is_plain and not fmt.shift and fmt.field not in ("seq_tb", "seq_bt"):
            return words.astype(np.uint16)
    return samples


def channels_of(frame: Frame) -> list[Channel]:
    """The stored samples, unscaled. Those of a compressed frame are its decoded RGB."""
    pixel = frame.format.pixel_format
    samples = frame.to("RGB") if pixel.compressed else frame.samples()
    peaks = dict.fromkeys("RGB", 255) if pixel.compressed else sample_peaks(frame.format)
    if not isinstance(samples, tuple):
        samples = np.moveaxis(np.atleast_3d(samples), 2, 0)
    return [
        Channel(
            name,
            _unclipped(frame, name, plane) if 255 < peak < 65535 else plane,
            peak,
            (1, 1) if plane.shape == (frame.height, frame.width) else pixel.subsampling,
            mosaic=pixel._storage.mosaic,
        )
        for (name, peak), plane in zip(peaks.items(), samples, strict=True)
    ]

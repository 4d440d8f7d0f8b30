"""Random frames whose every pixel lies inside RGB's range, as a camera's nearly all do."""

import numpy as np

from tests.pixels.cases import noise
from v4lkit import Format, convert


def noise_in_gamut(fmt, seed=0):
    """Each chroma sample has a random colour, and each pixel a random luma that suits it."""
    if fmt.pixel_format.family != "yuv":
        return noise(fmt, seed)
    rng, (across, down) = np.random.default_rng(seed), fmt.pixel_format.subsampling
    y, x = np.indices(fmt.size[::-1])
    down *= 1 if fmt.field == "none" else 2
    colors = rng.integers(0, 250, (*y.shape, 3)) // rng.choice([1, 1, 4, 64], (*y.shape, 1))
    colors = (colors - colors.min(axis=2, keepdims=True))[y // down, x // across]
    grey = rng.random(y.shape).round(1) * (249 - colors.max(axis=2))
    rgb = (3 + colors + grey.astype(int)[..., None]).astype(np.uint8)
    return convert(rgb, Format("RGB", *fmt.size), fmt)

"""Seeded random formats, frames and options."""

import functools
import random

import numpy as np

import v4lkit
from tests.pixels.model.color import WEIGHTS
from v4lkit import Format

READABLE = [each for each in v4lkit.pixel_formats() if not each.compressed]
WRITABLE = [each for each in v4lkit.pixel_formats() if each.writable]
COMMON = ["YUYV", "UYVY", "NV12", "NV21", "YUV420", "YUV422P", "RGB", "BGR", "RGBA", "BGRA", "GRAY"]
TWO_FIELDS = ["interlaced", "interlaced_tb", "interlaced_bt", "seq_tb", "seq_bt"]


def noise(fmt, seed=0):
    """One frame of random bytes. Most 16-bit samples are in range, and a few are too large."""
    rng = np.random.default_rng(seed)
    data = rng.integers(0, 256, fmt.nbytes, np.uint8)
    pixel, storage = fmt.pixel_format, fmt.pixel_format._storage
    used = pixel.depth + fmt.shift
    if pixel.depth > 8 and used < 16 and not (storage.packing or storage.planes[0].bits):
        for offset, stride, size in zip(fmt.offsets, fmt.strides, fmt.plane_sizes, strict=True):
            high = data[offset : offset + size].reshape(-1, stride)
            high = high[:, fmt.byteorder == "little" :: 2]
            high[rng.random(high.shape) < 0.95] &= (1 << used - 8) - 1
    return data


@functools.cache
def _family(pixels, family):
    return [each for each in pixels if each.family == family]


class Dice(random.Random):
    def chance(self, share):
        return self.random() < share

    def pixel(self, among):
        """Each family comes up often, and so do the formats that have kernels of their own."""
        if self.chance(0.4):
            return v4lkit.PixelFormat.find(self.choice(COMMON))
        family = self.choice(["yuv"] * 5 + ["rgb"] * 3 + ["gray", "bayer", None])
        return self.choice(_family(tuple(among), family) if family else among)

    def size(self):
        """From one pixel to several vectors of the widest kind."""
        width = self.randint(1, self.choice([4, 40, 150, 300]))
        height = self.randint(1, self.choice([4, 12, 40]))
        if self.chance(0.3):
            return -(-width // 4) * 4, -(-height // 4) * 4
        return (height, width) if self.chance(0.1) else (width, height)

    def layout(self, plain):
        storage = plain.pixel_format._storage
        if storage.arrangement == "konica" or self.chance(0.4):
            return {}
        if storage.arrangement:
            return {"strides": [2 * stride for stride in plain.strides]}
        if self.chance(0.2):
            return {"align": self.choice([4, 32, 64, 100])}
        strides = [stride + self.choice([0, 1, 2, 7, 64]) for stride in plain.strides]
        sizes, offsets, end = plain.replace(strides=strides).plane_sizes, {}, 0
        for index in self.sample(range(len(sizes)), len(sizes)):
            offsets[index] = end + self.choice([0, 0, 1, 5, 64])
            end = offsets[index] + sizes[index]
        return {"strides": strides, "offsets": [offsets[index] for index in range(len(sizes))]}

    def meaning(self, pixel):
        storage, keywords = pixel._storage, {}
        if pixel.family == "yuv" and self.chance(0.5):
            keywords["matrix"] = self.choice(list(WEIGHTS))
            keywords["range"] = self.choice(["limited", "full", "limited", "full", "bt878"])
            keywords["siting"] = self.choice(["center", "left", "topleft"])
        if pixel.family in ("rgb", "gray") and pixel.depth >= 8 and self.chance(0.15):
            keywords["range"] = "limited"
        if pixel.family == "hsv":
            keywords["hsv_encoding"] = self.choice([180, 256])
        in_words = pixel.depth > 8 and not (storage.packing or storage.planes[0].bits)
        if (in_words or sum(storage.planes[0].bits) == 16) and self.chance(0.3):
            keywords["byteorder"] = self.choice(["little", "big"])
        if in_words and self.chance(0.3):
            keywords["shift"] = self.randint(0, 16 - pixel.depth or 8)
        return keywords

    def format(self, pixel, size, **keywords):
        if pixel.name == "KONICA420":
            size = [-(-side // 16) * 16 for side in size]
        plain = Format(pixel, *size)
        return plain.replace(**self.layout(plain), **self.meaning(pixel), **keywords)

    def crop(self, width, height):
        step = self.choice([1, 1, 2, 4])
        x, y = self.randrange(0, width, step), self.randrange(0, height, step)
        return x, y, self.randint(1, width - x), self.randint(1, height - y)

    def options(self, source, geometry=True):
        """The options, and the size of the result if nothing is resized."""
        options, (width, height) = {}, source.size
        if source.pixel_format.family == "palette":
            shape = 256, self.choice([3, 4])
            options["palette"] = np.random.default_rng(width).integers(0, 256, shape)
        if not geometry:
            return options, source.size
        if source.field != "none":
            options["deinterlace"] = self.choice(["weave", "bob", "blend"])
            height *= 1 + (options["deinterlace"] == "bob" and source.field in ("top", "bottom"))
        if self.chance(0.4):
            options["crop"] = _, _, width, height = self.crop(width, height)
        choices = {
            "flip": ["h", "v", "hv"],
            "rotate": [90, 180, 270],
            "chroma": ["linear"],
            "threads": [1, 2, 3],
        }
        options |= {name: self.choice(x) for name, x in choices.items() if self.chance(0.3)}
        if self.chance(0.7):
            options["resample"] = self.choice(["area", "linear", "nearest"])
        return options, (height, width) if options.get("rotate", 0) % 180 else (width, height)

    def new_size(self, size):
        if self.chance(0.3):
            return self.size()
        factor = self.choice([1 / 2, 1 / 2, 1 / 3, 1 / 3, 1 / 4, 2 / 3, 0.77, 1.3, 2])
        return tuple(max(1, round(side * factor)) for side in size)

    def source(self):
        pixel = self.pixel(READABLE)
        has_fields = pixel.family != "bayer" and self.chance(0.2)
        field = self.choice([*TWO_FIELDS, "top", "bottom"]) if has_fields else None
        return self.format(pixel, self.size(), field=field)

    def conversion(self):
        """(source, target, options)"""
        source, pixel = self.source(), self.pixel(WRITABLE)
        options, size = self.options(source)
        if self.chance(0.4):
            size = self.new_size(size)
        field = self.choice(TWO_FIELDS) if pixel.family != "bayer" and self.chance(0.08) else None
        return source, self.format(pixel, size, field=field), options

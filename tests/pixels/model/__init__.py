"""Conversion as docs/conversion.md describes it, on whole pictures in floating point."""

import numpy as np

import v4lkit
from tests.pixels.model import color, space
from tests.pixels.model.storage import unpack


def _values(samples, fmt, letters):
    def value(letter):
        zero, span = color.coding(fmt, letter, samples[letter][1])
        return (samples[letter][0].astype(float) - zero) / span

    return np.stack([value(letter) for letter in letters], -1)


class Conversion:
    """What converting `data` from one `Format` to another should give."""

    def __init__(self, data, source, target, **options):
        self.data, self.source, self.target, self.options = data, source, target, options
        self.samples = unpack(data, source)
        self.family = target.pixel_format.family
        self.siting = source.siting if options.get("chroma") == "linear" else None
        self.step = -1 if options.get("rotate", 0) % 180 else 1
        self.deinterlace = options.get("deinterlace", "weave")
        doubles = self.deinterlace == "bob" and source.field in ("top", "bottom")
        self.crop = options.get("crop") or (0, 0, source.width, source.height * (1 + doubles))
        self.resizes = tuple(self.crop[2:]) != target.size[:: self.step]

    def moved(self, picture, letter="", old=(1, 1), new=(1, 1)):
        """The geometry, for a plane with the subsampling `old` that is to have `new`.

        With a `letter` it already is that channel of the target, and is clipped before resizing.
        """
        x, y, width, height = self.crop
        picture = space.deinterlaced(picture, self.source, self.deinterlace)
        picture = picture[
            y // old[1] : -(-(y + height) // old[1]), x // old[0] : -(-(x + width) // old[0])
        ]
        if self.resizes:
            if letter:
                zero, span = color.coding(self.target, letter, 16)
                picture = np.clip(picture, -zero / span, (65535 - zero) / span)
            size = [side // step for side, step in zip(self.target.size, new, strict=True)]
            picture = space.resized(picture, size[:: self.step], self.options.get("resample"))
        return space.turned(picture, self.options.get("flip", ""), self.options.get("rotate", 0))

    def yuv(self):
        """The source, with chroma for every pixel."""
        source = self.source
        samples = {"Y": (np.full(source.size[::-1], 128), 8)} | self.samples
        chroma = space.full_chroma(
            _values(samples, source, "UV"),
            source.size,
            source.pixel_format.subsampling,
            space.fields_of(source),
            self.siting,
        )
        return np.dstack([_values(samples, source, "Y"), chroma])

    def rgb(self):
        source, family = self.source, self.source.pixel_format.family
        if family == "yuv":
            return np.clip(color.to_rgb(self.yuv(), source.matrix), 0, 1)
        if family == "hsv":
            return color.hsv_to_rgb(self.samples, source.hsv_encoding)
        if family == "palette":
            return self.options["palette"][self.samples["I"][0], :3] / 255
        if family == "bayer":
            # Demosaicing has tests of its own. Here the whole frame is taken on trust.
            to = "RGB48" if self.target.pixel_format.depth - self._spare_bits() > 8 else "RGB"
            whole = v4lkit.convert(self.data, source, to, demosaic=self.options.get("demosaic"))
            return whole / np.iinfo(whole.dtype).max
        return _values(self.samples, source, "RGB" if family == "rgb" else "YYY")

    def _spare_bits(self):
        return self.target.shift if self.target.pixel_format.depth == 16 else 0

    def alpha(self):
        if "I" in self.samples and self.options["palette"].shape[1] == 4:
            return self.moved(self.options["palette"][self.samples["I"][0], 3] / 255)
        if "A" in self.samples:
            return self.moved(_values(self.samples, self.source, "A")[..., 0])
        return np.ones(self.target.size[::-1])

    def _codable(self, yuv):
        zeros, spans = np.transpose([color.coding(self.target, x, 16) for x in "YUV"])
        return np.clip(yuv, -zeros / spans, (65535 - zeros) / spans)

    def _chromas(self, yuv):
        """The target's chroma, by each way that the geometry allows."""
        source, target = self.source, self.target
        old, new = source.pixel_format.subsampling, target.pixel_format.subsampling
        fields = space.fields_of(target)
        yield space.coarse_chroma(self._codable(self.moved(yuv))[..., 1:], new, fields)
        if source.pixel_format.family != "yuv":
            return
        yield space.coarse_chroma(self.moved(yuv[..., 1:], "U"), new, fields)
        # Between YUV formats, chroma is moved as a plane of its own where it can be.
        planes = [(yuv[..., 1:], (1, 1))]
        if source.matrix == target.matrix and old != (1, 1):
            steps = np.minimum(old, new[:: self.step]) if self.siting else np.array(old)
            chroma = space.full_chroma(
                _values(self.samples, source, "UV"),
                -(-np.array(source.size) // steps),
                old // steps,
                space.fields_of(source),
                self.siting,
            )
            planes.append((chroma, tuple(steps)))
        for plane, steps in planes:
            if self.resizes:
                if not any(side % step for side, step in zip(target.size, new, strict=True)):
                    yield self.moved(plane, "U", steps, new)
                yield space.coarse_chroma(self.moved(plane, "U", steps), new, fields)
            elif steps != (1, 1):
                yield self._respread(self.moved(plane, "U", steps), steps[:: self.step], new)

    def _respread(self, chroma, old, new):
        """Finer along one axis and coarser along the other, as needed, and no more."""
        fields = space.fields_of(self.target)
        between = np.minimum(old, new)
        size = -(-np.array(self.target.size) // between)
        if chroma.shape[1::-1] != tuple(-(-np.array(self.target.size) // old)):
            return np.full((1, 1, 2), np.inf)
        finer = space.full_chroma(chroma, size, old // between, fields)
        return space.coarse_chroma(finer, new // between, fields)

    def _moved_rgbs(self):
        """YUV that is shrunk on its way to RGB may be clamped afterwards, and not before."""
        source = self.source
        yield self.moved(self.rgb(), "Y" if source.pixel_format.family == "gray" else "")
        shrinks = np.prod(self.target.size) < np.prod(self.crop[2:])
        if source.pixel_format.family == "yuv" and shrinks:
            yield np.clip(self.moved(color.to_rgb(self.yuv(), source.matrix)), 0, 1)

    def _mosaics(self):
        order = np.array(["RGB".index(x) for x in self.target.pixel_format._storage.mosaic])
        y, x = np.indices(self.target.size[::-1])
        wanted = order[y % 2 * 2 + x % 2]
        stored = self.source.pixel_format._storage.mosaic
        if stored and not self.resizes and self.deinterlace == "weave":
            y0, x0 = np.indices(self.source.size[::-1])
            colors = np.array(["RGB".index(x) for x in stored])[y0 % 2 * 2 + x0 % 2]
            if np.array_equal(self.moved(colors), wanted):
                yield self.moved(_values(self.samples, self.source, "Y")[..., 0])
                if min(self.target.size) > 1:
                    return
        yield from (rgb[y, x, wanted] for rgb in self._moved_rgbs())

    def channels(self):
        """{letter: the pictures of values, any of which is right}."""
        source, target = self.source, self.target
        if self.family == "bayer":
            return {"Y": list(self._mosaics())}
        if self.family == "rgb":
            rgbs = [self.moved(self.rgb(), "R"), *list(self._moved_rgbs())[1:]]
            found = {x: [rgb[..., i] for rgb in rgbs] for i, x in enumerate("RGB")}
            return found | {"A": [self.alpha()]}
        if source.pixel_format.family != "yuv":
            yuv = color.to_yuv(self.rgb(), target.matrix)
        elif self.family == "gray":
            yuv = self.yuv()
        else:
            yuv = color.to_yuv(color.to_rgb(self.yuv(), source.matrix), target.matrix)
            yuv = yuv if source.matrix == target.matrix else self._codable(yuv)
        luma = self.moved(yuv[..., 0], "" if source.pixel_format.family == "rgb" else "Y")
        found = dict.fromkeys("YZD", (luma,)) | {"A": [self.alpha()]}
        if self.family == "yuv":
            chromas = list(self._chromas(yuv))
            found |= {x: [each[..., i] for each in chromas] for i, x in enumerate("UV")}
        return found

    def errors(self, result):
        """{letter: (the largest error in levels, bits)}. HSV is judged by the RGB that it means."""
        samples = unpack(result, self.target)
        if self.family == "hsv":
            rgb = color.hsv_to_rgb(samples, self.target.hsv_encoding)
            error = min(abs(rgb - np.clip(x, 0, 1)).max() for x in self._moved_rgbs())
            return {"H": (255 * error, 8)}
        channels, errors = self.channels(), {}
        for letter, (found, bits) in samples.items():
            zero, span = color.coding(self.target, "Y" if letter in "ZD" else letter, bits)
            exact = (np.clip(zero + span * x, 0, 2**bits - 1) for x in channels[letter])
            errors[letter] = min(abs(found - x).max() for x in exact), bits
        return errors

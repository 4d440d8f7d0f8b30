"""Makes a JPEG file of a frame."""

import functools
import io

import numpy as np

from ..._formats.types import Bytes
from .baseline import is_whole
from .markers import DHT, END, START, Offsets, Picture, parse

_SUBSAMPLINGS = {(1, 1): "4:4:4", (2, 1): "4:2:2", (4, 1): "4:2:2"}


@functools.cache
def _standard_huffman_tables() -> bytes:
    """The tables of T.81 annex K, which MJPEG implies and libjpeg writes into every file."""
    sample = parse(np.frombuffer(encode_jpeg(np.zeros((8, 8, 3), np.uint8), 90, (1, 1)), np.uint8))
    return b"".join(sample.bytes_of(each) for each in sample.segments if each.marker == DHT)


def _padding(picture: Picture) -> Offsets:
    """Where an interval ends in a byte of ones, as ff 00. Some cameras add one that has no data.

    Strict decoders reject such a file. Only decoding tells whether the byte can go.
    """
    data, places = picture.data, picture.restarts - 2
    found: Offsets = places[(data[places] == 0xFF) & (data[places + 1] == 0)]
    return found


def _as_file(picture: Picture) -> bytes:
    *head, scan = picture.segments
    tables = b"" if any(each.marker == DHT for each in head) else _standard_huffman_tables()
    header = b"".join([START, *map(picture.bytes_of, head), tables])
    coded = picture.data[scan.start : picture.scan_end]
    padding = _padding(picture) - scan.start
    if picture.is_one_scan and len(padding):
        tidied = b"".join([header, np.delete(coded, [padding, padding + 1]).data, END])
        if is_whole(np.frombuffer(tidied, np.uint8)):
            return tidied
    return b"".join([header, coded.data, END])


def jpeg_file(coded: Bytes) -> bytes:
    """An MJPEG frame as a file that any program opens, without encoding it again."""
    return _as_file(parse(coded))


def encode_jpeg(pixels: Bytes, quality: int, subsampling: tuple[int, int]) -> bytes:
    """A file of RGB or grey pixels, with no less chroma than a source of that `subsampling`."""
    from PIL import Image

    file = io.BytesIO()
    name = "4:4:4" if pixels.ndim == 2 else _SUBSAMPLINGS.get(subsampling, "4:2:0")
    Image.fromarray(pixels).save(file, "JPEG", quality=quality, subsampling=name)
    return file.getvalue()

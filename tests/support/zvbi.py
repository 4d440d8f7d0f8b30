"""libzvbi as an independent witness: it draws VBI waveforms and decodes teletext."""

import ctypes
import functools
import struct

import numpy as np

from tests.support import needs
from v4lkit.v4l2.vbi import Service

_IDS = {Service.TELETEXT_B: 3, Service.VPS: 4, Service.CAPTION_525: 0x60, Service.WSS_625: 0x400}
_PAGE_EVENT, _ANY_SUBPAGE, _LEVEL_1 = 2, 0x3F7F, 0


@functools.cache
def library():
    try:
        return ctypes.CDLL("libzvbi.so.0")
    except OSError:
        needs.missing("libzvbi is not installed")


def _sliced(lines, first_field_lines=313):
    return b"".join(
        struct.pack(
            "II56s", _IDS[each.service], each.line + each.field * first_field_lines, each.data
        )
        for each in lines
    )


def waveform(lines, fmt, noise=0):
    """The samples of a frame that carries these lines."""
    system = 625 if fmt.start[1] > 313 else 525
    values = system, 1, fmt.sampling_rate, fmt.samples_per_line, fmt.offset, *fmt.start, *fmt.count
    sampling = struct.pack("11i", *values, fmt.interlaced, True).ljust(4096, b"\0")
    samples = np.zeros(fmt.shape, np.uint8)
    raw, sliced = ctypes.c_void_p(samples.ctypes.data), _sliced(lines, (system + 1) // 2)
    size = ctypes.c_ulong(samples.size)
    assert library().vbi_raw_vbi_image(raw, size, sampling, 0, 0, False, sliced, len(lines))
    if noise:
        assert library().vbi_raw_add_noise(raw, sampling, 0, 5_000_000, noise, 1)
    return samples


def vps(data):
    """The station, the date label, the audio code and the program type."""
    found = (ctypes.c_uint * 32)()
    assert library().vbi_decode_vps_pdc(found, data)
    return found[2], found[3], found[7], found[8]


def teletext_rows(lines, page):
    """Rows 1 to 23 of a page."""
    zvbi = library()
    zvbi.vbi_decoder_new.restype = ctypes.c_void_p
    decoder = ctypes.c_void_p(zvbi.vbi_decoder_new())
    zvbi.vbi_teletext_set_default_region(decoder, 0)
    listener = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: None)
    zvbi.vbi_event_handler_register(decoder, _PAGE_EVENT, listener, None)
    zvbi.vbi_decode(decoder, _sliced(lines), len(lines), ctypes.c_double(1))
    found, text = ctypes.create_string_buffer(1 << 16), ctypes.create_string_buffer(1 << 14)
    assert zvbi.vbi_fetch_vt_page(decoder, found, page, _ANY_SUBPAGE, _LEVEL_1, 25, False)
    size = zvbi.vbi_print_page_region(found, text, len(text), b"UTF-8", True, True, 0, 1, 40, 23)
    zvbi.vbi_decoder_delete(decoder)
    return text.raw[:size].decode().split("\n")

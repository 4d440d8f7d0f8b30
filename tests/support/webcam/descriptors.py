"""The emulated webcam's USB descriptors."""

import struct

from .model import CLOCK, OUTPUT, PROCESSING, TERMINAL


def _descriptor(kind, layout, *fields, tail=b""):
    body = struct.pack("<" + layout, *fields) + tail
    return bytes([len(body) + 2, kind]) + body


def interval_of(rate):
    return int(10_000_000 / rate)


def _format_descriptors(index, stream):
    guid = stream.fourcc.encode() + bytes.fromhex("00001000800000aa00389b71")
    count = len(stream.sizes)
    if stream.fourcc == "MJPG":
        kind, out = 7, _descriptor(0x24, "9B", 6, index, count, 1, 1, 0, 0, 0, 0)
    elif stream.fourcc == "H264":
        kind, out = 17, _descriptor(0x24, "3B16s7B", 16, index, count, guid, 16, 1, 0, 0, 0, 0, 1)
    else:
        tail = (stream.bits, 1, 0, 0, 0, 0)
        kind, out = 5, _descriptor(0x24, "3B16s6B", 4, index, count, guid, *tail)
    for number, ((width, height), rates) in enumerate(stream.sizes.items(), 1):
        size, intervals = width * height * stream.bits // 8, [interval_of(each) for each in rates]
        head = struct.pack("<3B2H2I", kind, number, 0, width, height, size * 8, size * 8)
        if kind == 17:
            head += struct.pack("<IBI", intervals[0], len(rates), 0)
        else:
            head += struct.pack("<IIB", size, intervals[0], len(rates))
        out += _descriptor(0x24, "", tail=head + struct.pack(f"<{len(rates)}I", *intervals))
    return out + (_descriptor(0x24, "4B", 13, *stream.colour) if stream.colour else b"")


def device(cam):
    ids = (cam.vendor, cam.product, 0x100, 1, 2, 3 if cam.serial else 0, 1)
    return _descriptor(1, "H4B3H4B", cam.usb, 0xEF, 2, 1, 64, *ids)


def capabilities(cam):
    """The binary object store, where a USB 3 device on a USB 2 link says what it could do."""
    found = [_descriptor(16, "BI", 2, 0)]
    if cam.super_speed:
        found.append(_descriptor(16, "BBHBBH", 3, 0, 0x0E, 1, 10, 2047))
    return _descriptor(15, "HB", 5 + sum(map(len, found)), len(found)) + b"".join(found)


def string(cam, index):
    text = ("\u0409", "Software", cam.name, cam.serial)[index]
    return _descriptor(3, "", tail=text.encode("utf-16-le"))


def configuration(cam):
    streams, controls, bulk = cam.streams, cam.controls, cam.bulk

    def bitmap(unit):
        return sum(1 << c.bit for c in controls.values() if c.unit == unit).to_bytes(3, "little")

    units = _descriptor(0x24, "BBHBB3HB3s", 2, TERMINAL, 0x201, 0, 0, 0, 0, 0, 3, bitmap(TERMINAL))
    units += _descriptor(0x24, "BBBHB3sB", 5, PROCESSING, TERMINAL, 0, 3, bitmap(PROCESSING), 0)
    source = PROCESSING
    for unit, guid in cam.units.items():
        count = sum(c.unit == unit for c in controls.values())
        fields = (6, unit, guid.bytes_le, count, 1, source, 3, bitmap(unit), 0)
        units, source = units + _descriptor(0x24, "BB16s4B3sB", *fields), unit
    units += _descriptor(0x24, "BBHBBB", 3, OUTPUT, 0x101, 0, source, 0)
    body = _descriptor(11, "6B", 0, 2, 14, 3, 0, 2) + _descriptor(4, "7B", 0, 0, 1, 14, 1, 0, 2)
    body += _descriptor(0x24, "BHHIBB", 1, 0x100, 13 + len(units), CLOCK, 1, 1) + units
    body += _descriptor(5, "BBHB", 0x83, 3, 16, 8) + _descriptor(0x25, "BH", 3, 16)
    formats = b"".join(_format_descriptors(*each) for each in enumerate(streams, 1))
    count = len(streams)
    head = (1, count, 13 + count + len(formats), 0x81, 0, OUTPUT, 0, 0, 0, 1)
    body += _descriptor(4, "7B", 1, 0, int(bulk), 14, 2, 0, 0)
    body += _descriptor(0x24, "BBH7B", *head, tail=bytes(count)) + formats
    if bulk:
        body += _descriptor(5, "BBHB", 0x81, 2, 512, 0)
    else:
        for setting, packet in enumerate((512, 0x1400), 1):
            body += _descriptor(4, "7B", 1, setting, 1, 14, 2, 0, 0)
            body += _descriptor(5, "BBHB", 0x81, 5, packet, 1)
    return _descriptor(2, "H5B", 9 + len(body), 2, 1, 0, 0x80, 250) + body

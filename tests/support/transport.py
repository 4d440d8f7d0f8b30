"""Builds transport streams from the standards' layouts, and asks FFmpeg about them."""

import json
import subprocess

import numpy as np

from tests.support import needs


def crc(data):
    """ISO/IEC 13818-1, annex A, bit by bit."""
    register = 0xFFFFFFFF
    for byte in data:
        register ^= byte << 24
        for _ in range(8):
            register = (register << 1 ^ (0x04C11DB7 if register >> 31 else 0)) & 0xFFFFFFFF
    return register.to_bytes(4, "big")


def u16(value):
    return value.to_bytes(2, "big")


def loop(*parts):
    """Bytes behind a 12-bit length."""
    return u16(0xF000 | len(b"".join(parts))) + b"".join(parts)


def descriptor(tag, data):
    return bytes([tag, len(data)]) + data


def section(table_id, extension, payload, *, version=0, number=0, last=0, current=True):
    head = bytes([table_id]) + u16(0xB000 | len(payload) + 9) + u16(extension)
    data = head + bytes([0xC0 | version << 1 | current, number, last]) + payload
    return data + crc(data)


def pat(pmt_pids, **options):
    rows = (u16(service) + u16(0xE000 | pid) for service, pid in pmt_pids.items())
    return section(0x00, 7, b"".join(rows), **options)


def pmt(service, pids, *descriptors, **options):
    rows = b"".join(b"\x02" + u16(0xE000 | pid) + loop() for pid in pids)
    return section(0x02, service, u16(0xE000 | pids[0]) + loop(*descriptors) + rows, **options)


def sdt(names, **options):
    def row(service, name):
        about = descriptor(0x48, b"\x01\x00" + bytes([len(name)]) + name)
        return u16(service) + b"\xfc" + u16(0x8000 | len(about)) + about

    return section(0x42, 7, u16(9) + b"\xff" + b"".join(map(row, names, names.values())), **options)


def packet(pid, counter, payload=b"", *, start=False):
    head = bytes([0x47]) + u16(start << 14 | pid) + bytes([0x10 | counter % 16])
    return head + payload.ljust(184, b"\xff")


def packets(pid, *sections, counter=0):
    """The sections back to back, with no stuffing between them."""
    data = b"".join(sections)
    starts = np.cumsum([0, *map(len, sections)])[:-1].tolist()
    result, at = [], 0
    while at < len(data):
        pointers = [start - at for start in starts if at <= start < at + 183]
        size = 183 if pointers or at + 183 in starts else 184
        payload = bytes(pointers[:1]) + data[at : at + size]
        result.append(packet(pid, counter + len(result), payload, start=bool(pointers)))
        at += size
    return b"".join(result)


def array(data):
    return np.frombuffer(data, np.uint8).reshape(-1, 188)


def ffprobe_programs(path):
    command = [needs.tool("ffprobe"), "-v", "error", "-show_programs", "-of", "json", path]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["programs"]


def ffmpeg_continuity_errors(path):
    """The lines in which FFmpeg's demuxer reports a gap."""
    command = [needs.tool("ffprobe"), "-v", "debug", "-count_packets", "-show_streams", path]
    log = subprocess.run(command, check=True, capture_output=True, errors="replace").stderr
    return [line for line in log.splitlines() if "Continuity check failed" in line]

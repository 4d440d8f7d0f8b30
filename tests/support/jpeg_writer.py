"""Writes baseline JPEG from coefficients, by ITU-T T.81, in ways that Pillow cannot."""

import struct

import numpy as np

# Blocks of luma and of chroma in a unit, each as (across, down).
SAMPLINGS = {
    "grey": [(1, 1)],
    "grey, with factors": [(2, 2)],
    "4:4:4": [(1, 1), (1, 1)],
    "4:4:4 as FFmpeg has it": [(1, 2), (1, 2)],
    "4:4:4 in wide units": [(2, 1), (2, 1)],
    "4:2:2": [(2, 1), (1, 1)],
    "4:2:2 as FFmpeg has it": [(2, 2), (1, 2)],
    "4:4:0": [(1, 2), (1, 1)],
    "4:4:0 in wide units": [(2, 2), (2, 1)],
    "4:2:0": [(2, 2), (1, 1)],
}
END_OF_BLOCK, SIXTEEN_ZEROS = 0x00, 0xF0

_AC_SYMBOLS = sorted(
    [END_OF_BLOCK, SIXTEEN_ZEROS, *(run << 4 | size for run in range(16) for size in range(1, 16))],
    key=lambda symbol: (symbol >> 4) + (symbol & 15),
)
# How many codes have each length, for DC and for AC. They cover every size of value.
_SHORT = [0, 1, 3, 4, *[1] * 8, 0, 0, 0, 0], [0, 2, 1, 2, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 195]
_OTHER = [1, *[0] * 3, 15, *[0] * 11], [1, 0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 218]
_LONG = [*[0] * 15, 16], [*[0] * 15, 242]
TABLES = {
    "two pairs": (_SHORT, _OTHER, _OTHER),
    "one pair": (_SHORT, _SHORT, _SHORT),
    "three pairs": (_OTHER, _SHORT, _LONG),
}


def _codes(counts, symbols):
    codes, code, left = {}, 0, iter(symbols)
    for length, count in enumerate(counts, 1):
        for _ in range(count):
            codes[next(left)] = f"{code:0{length}b}"
            code += 1
        code *= 2
    return codes


def _value(codes, run, value):
    size = abs(value).bit_length()
    extra = f"{value if value > 0 else value + (1 << size) - 1:0{size}b}" if size else ""
    return codes[run << 4 | size] + extra


def _block(dc, ac, values, overruns):
    bits, last = _value(dc, 0, values[0]), 0
    for k in np.flatnonzero(values[1:]) + 1:
        zeros, run = divmod(int(k) - last - 1, 16)
        bits += ac[SIXTEEN_ZEROS] * zeros + _value(ac, run, values[k])
        last = int(k)
    if overruns:
        return bits + ac[SIXTEEN_ZEROS] * -(-(63 - last) // 16)
    return bits + ac[END_OF_BLOCK] * (last < 63)


def plausible(rng, count):
    """Blocks from flat to busy, in runs. The first value of each is its DC difference."""
    reach = np.repeat(rng.choice([1, 3, 8, 16, 24, 32, 48, 64], count // 50 + 1), 50)[:count]
    values = np.round(rng.laplace(0, 1 + 20 / (1 + np.arange(64)), (count, 64))).astype(int)
    values[:, 0] = np.diff(rng.integers(-9, 10, count + 1))
    return values * (np.arange(64) < reach[:, None]) * (rng.random((count, 64)) < 0.6)


def extreme(rng, count):
    return rng.choice([0, 0, 1023, -1023, 1, 512], (count, 64)) * rng.choice([1, 1, 1, 32])


def _segment(marker, body):
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + bytes(body)


def written(
    width,
    height,
    sampling="4:2:2",
    *,
    interval=0,
    tables="two pairs",
    blocks=plausible,
    quantizer=2,
    padding="1",
    overruns=False,
):
    """With `overruns`, blocks end in zeros that reach past them, and not in their own symbol."""
    luma, *chroma = SAMPLINGS[sampling]
    factors, chosen = [luma, *chroma * 2], TABLES[tables]
    across, down = luma if chroma else (1, 1)
    owners = [c for c, (h, v) in enumerate(factors) for _ in range(h * v)] if chroma else [0]
    units = -(-width // (8 * across)) * -(-height // (8 * down))
    values = iter(blocks(np.random.default_rng(width), units * len(owners)).tolist())

    frame = [(c + 1, h << 4 | v, c) for c, (h, v) in enumerate(factors)]
    scan = [(c + 1, 0x11 * c) for c in range(len(factors))]
    parts, codes = [b"\xff\xd8"], []
    for c, counts in enumerate(chosen[: len(factors)]):
        parts.append(_segment(0xDB, bytes([0x10 | c]) + struct.pack(">H", quantizer + c) * 64))
        kinds = list(zip(counts, (range(16), _AC_SYMBOLS), strict=True))
        parts += [
            _segment(0xC4, [k << 4 | c, *n, *symbols]) for k, (n, symbols) in enumerate(kinds)
        ]
        codes.append([_codes(*kind) for kind in kinds])
    size = struct.pack(">BHHB", 8, height, width, len(factors))
    parts.append(_segment(0xC1, size + bytes(sum(frame, ()))))
    parts.append(_segment(0xDD, struct.pack(">H", interval)))
    parts.append(_segment(0xDA, [len(factors), *sum(scan, ()), 0, 63, 0]))
    for index, first in enumerate(range(0, units, interval or units)):
        count = min(interval or units, units - first)
        bits = "".join(_block(*codes[c], next(values), overruns) for c in owners * count)
        bits += padding * (-len(bits) % 8)
        coded = int(bits, 2).to_bytes(len(bits) // 8, "big").replace(b"\xff", b"\xff\x00")
        parts += [bytes([0xFF, 0xD0 + (index - 1) % 8]) if index else b"", coded]
    return b"".join([*parts, b"\xff\xd9"])

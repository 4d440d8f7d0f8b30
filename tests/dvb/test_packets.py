import io
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.transport import packet
from v4lkit import FormatError, Timeout, dvb

PACKETS = [packet(0x100, n, bytes([n]) * 184) for n in range(40)]


def read(source):
    stats = dvb.StreamStats()
    return [row.tobytes() for block in dvb.read_packets(source, stats) for row in block], stats


class Trickle(io.BytesIO):
    def __init__(self, data, seed):
        super().__init__(data)
        self.random = random.Random(seed)

    def read(self, _):
        return super().read(self.random.choice([1, 187, 188, 189, 500, 1500]))


def test_a_clean_stream_has_no_faults():
    assert read(b"".join(PACKETS)) == (PACKETS, dvb.StreamStats(packets=40))


@pytest.mark.parametrize(("before", "after"), [(b"\0\1\2\3", b""), (b"", bytes(16))])
def test_packets_of_192_and_204_bytes(before, after):
    data = b"".join(before + each + after for each in PACKETS)
    assert read(data) == (PACKETS, dvb.StreamStats(packets=40))


def test_junk_between_packets_costs_no_packet():
    found, stats = read(b"\x47" * 5 + b"".join([*PACKETS[:9], b"junk\x47" * 99, *PACKETS[9:]]))
    assert found == PACKETS
    assert stats == dvb.StreamStats(packets=40, sync_losses=1, skipped_bytes=500)


def test_a_packet_cut_short_is_dropped_and_its_neighbours_kept():
    found, stats = read(b"".join([*PACKETS[:9], PACKETS[9][:100], *PACKETS[10:]])[:-8])
    assert found == PACKETS[:9] + PACKETS[10:-1]
    assert (stats.partial_packets, stats.skipped_bytes, stats.continuity_errors) == (2, 280, 1)


def test_continuity_follows_the_standard():
    adaptation_only = b"\x47\x01\x00\x29\xb7\x00".ljust(188, b"\xff")
    announced_jump = b"\x47\x01\x00\x39\x01\x80".ljust(188, b"\xff")
    damaged = b"\x47\x81\x00\x13".ljust(188, b"\xff")
    nulls = [packet(0x1FFF, 5), packet(0x1FFF, 9)]
    fine = [packet(0x100, 15), packet(0x101, 7), *[packet(0x100, 0)] * 2, adaptation_only, *nulls]
    fine += [packet(0x100, 1), announced_jump, damaged, packet(0x100, 10), packet(0x101, 8)]
    assert read(b"".join(fine))[1] == dvb.StreamStats(packets=12, transport_errors=1)
    assert read(b"".join([*fine, packet(0x101, 10), packet(0x100, 9)]))[1].continuity_errors == 2


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_how_the_bytes_arrive_makes_no_difference(seed):
    chance = random.Random(seed)
    data = bytearray(b"".join(PACKETS))
    for _ in range(3):
        at = chance.randrange(1000, len(data))
        data[at : at + chance.randrange(300)] = chance.randbytes(chance.choice([0, 7, 900]))
    whole = read(bytes(data))
    assert read(Trickle(data, seed)) == whole
    assert 188 * len(whole[0]) + whole[1].skipped_bytes == len(data)


@pytest.mark.parametrize(
    "data", [b"", b"\x47", b"G" * 5000, random.Random(1).randbytes(1 << 20)], ids=len
)
def test_what_is_no_transport_stream_is_refused(data):
    with pytest.raises(FormatError, match="not an MPEG transport stream"):
        read(data)


def test_an_endless_file_without_packets_is_refused():
    with pytest.raises(FormatError, match="/dev/zero is not"):
        read("/dev/zero")


def test_a_device_that_gives_no_packets_times_out():
    with dvb.Dvr("/dev/zero") as dvr, pytest.raises(Timeout, match="bytes but no packet"):
        dvr.read(0.05)


def test_pids():
    rows = np.frombuffer(packet(0x1ABC, 0, start=True) + packet(3, 0), np.uint8).reshape(2, 188)
    assert dvb.packet_pids(rows).tolist() == [0x1ABC, 3]

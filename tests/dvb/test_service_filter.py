import subprocess

import numpy as np
import pytest

from tests.support import needs
from tests.support import transport as ts
from v4lkit import dvb


def cut(data, service_id, rows=10**9):
    packets, service = ts.array(data), dvb.ServiceFilter(service_id)
    parts = [service.feed(packets[at : at + rows]) for at in range(0, len(packets), rows)]
    return np.concatenate(parts).tobytes()


def decoded(path, *selection):
    command = [needs.tool("ffmpeg"), "-v", "error", "-i", path, *selection, "-f", "streamhash", "-"]
    result = subprocess.run(command, check=True, capture_output=True)
    assert result.stderr == b""
    return result.stdout


@pytest.mark.parametrize(("service_id", "name"), [(10, "Één"), (20, "Радио")])
def test_ffmpeg_plays_the_service_and_sees_no_other(two_services, tmp_path, service_id, name):
    path = tmp_path / "one.ts"
    path.write_bytes(cut(two_services.read_bytes(), service_id))
    (program,) = ts.ffprobe_programs(path)
    assert (program["program_id"], program["tags"]["service_name"]) == (service_id, name)
    assert ts.ffmpeg_continuity_errors(path) == []
    assert decoded(path, "-map", "0") == decoded(two_services, "-map", f"p:{service_id}") != b""


def test_ffmpeg_would_notice_a_gap(two_services, tmp_path):
    data = two_services.read_bytes()
    (tmp_path / "gap.ts").write_bytes(data[: 188 * 20] + data[188 * 22 :])
    assert ts.ffmpeg_continuity_errors(tmp_path / "gap.ts")


@pytest.mark.parametrize("rows", [1, 3, 100])
def test_it_follows_changing_pids_and_keeps_the_keys(rows):
    media = b"".join(ts.packet(pid, 0) for pid in (0x30, 0x31, 0x32, 0x123))
    keys = ts.descriptor(0x09, bytes.fromhex("0b00e123"))
    data = media + ts.packets(0, ts.pat({1: 0x20, 2: 0x20})) + media
    data += ts.packets(0x20, ts.pmt(1, [0x30]), ts.pmt(2, [0x32])) + media
    data += ts.packets(0, ts.pat({1: 0x21}, version=1), counter=1)
    data += ts.packets(0x21, ts.pmt(1, [0x31], keys, version=1)) + media
    result = cut(data, 1, rows)
    assert dvb.packet_pids(ts.array(result)).tolist() == [0, 0x20, 0x30, 0, 0x21, 0x31, 0x123]
    assert result[:188] == ts.packets(0, ts.pat({1: 0x20}))


def test_a_service_that_is_not_there(two_services):
    service = dvb.ServiceFilter(5)
    assert len(service.feed(ts.array(two_services.read_bytes()))) == 0
    assert (service.found, service.listed) == (False, [10, 20])

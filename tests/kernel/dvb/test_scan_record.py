import dataclasses
import json
import resource
import signal
import subprocess

import pytest

from tests.support import needs, transport
from v4lkit import Timeout, Unsupported, dvb
from v4lkit.cli import main


@pytest.fixture
def beethoven(cable):
    return dvb.Channel("Beethoven", cable, 0x880, 0xFF44, 0x4081, audio_pids=(0x111,))


def test_a_scan_passes_over_what_it_cannot_receive(frontend, cable, beethoven):
    steps = []
    start = [dvb.Tuning("ATSC", 57e6), cable.replace(frequency=600e6), cable, beethoven]
    start.append(cable.replace(frequency=474.1e6, modulation=None))
    assert dvb.scan(frontend, start, lock_timeout=1, progress=steps.append) == [beethoven]
    assert [type(step.error) for step in steps] == [Unsupported, Timeout, type(None)]


def test_a_scan_follows_the_nit(frontend, cable, monkeypatch):
    """vidtv's NIT names no frequencies, so one is put in."""
    read_tables, other = dvb.Demux.read_tables, cable.replace(frequency=600e6)

    def with_neighbours(*arguments, **options):
        found = read_tables(*arguments, **options)
        entry = dataclasses.replace(found.nit.transports[0], tunings=(cable, other, other))
        return dataclasses.replace(found, nit=dataclasses.replace(found.nit, transports=(entry,)))

    monkeypatch.setattr(dvb.Demux, "read_tables", with_neighbours)
    steps = []
    dvb.scan(frontend, cable, lock_timeout=1, progress=steps.append)
    assert [(step.tuning, step.remaining) for step in steps] == [(cable, 1), (other, 0)]


def test_scan_then_record_by_command(vidtv, tmp_path, monkeypatch, capsys, beethoven):
    monkeypatch.chdir(tmp_path)
    where = "--system DVB-C --frequency 474M --symbol-rate 6900k --modulation 64QAM"
    assert main(f"dvb scan {where} -o list".split()) == 0
    assert "Beethoven" in capsys.readouterr().out
    assert dvb.read_channels("list") == [beethoven]

    subprocess.run(
        [needs.tool("dvbv5-scan"), "-N", "-o", "theirs", "list"], check=True, capture_output=True
    )
    (theirs,) = dvb.read_channels("theirs")
    assert dataclasses.replace(theirs, tuning=beethoven.tuning) == beethoven

    record = ["dvb", "record", "beethoven", "-c", "theirs", "-t", "1", "-o", "b.ts"]
    (tmp_path / "b.ts").write_text("an older recording")
    assert main(record) == 0
    assert "Faults" not in capsys.readouterr().err
    command = [
        needs.tool("ffprobe"),
        "-v",
        "debug",
        "-count_frames",
        "-show_programs",
        "-of",
        "json",
    ]
    probe = subprocess.run([*command, "b.ts"], check=True, capture_output=True)
    (program,) = json.loads(probe.stdout)["programs"]
    assert (program["tags"]["service_name"], program["streams"][0]["codec_name"]) == (
        "Beethoven",
        "s302m",
    )
    assert int(program["streams"][0]["nb_read_frames"]) > 5
    assert b"Continuity check failed" not in probe.stderr

    assert main([*record[:-1], "theirs"]) == 1
    assert "will not be overwritten" in capsys.readouterr().err


def test_info_command(frontend, cable, capsys):
    frontend.tune(cable)
    assert main(["dvb", "info", "--json"]) == 0
    (report,) = json.loads(capsys.readouterr().out)
    assert (report["tuning"]["frequency"], report["cnr"]["unit"]) == (474e6, "dB")
    assert main(["dvb", "info", str(frontend.path)]) == 0
    assert "51 MHz to 2150 MHz" in capsys.readouterr().out


def test_an_interrupted_recording_of_the_whole_multiplex(frontend, cable, tmp_path):
    def interrupt(recording):
        if recording.nbytes > 500_000:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dvb.record(frontend, cable, tmp_path / "all.ts", progress=interrupt)
    pids = dvb.packet_pids(transport.array((tmp_path / "all.ts").read_bytes()))
    assert set(pids.tolist()) == {0, 0x10, 0x11, 0x12, 0x101, 0x111, 0x200, 0x1FFF}


def test_a_missing_service_leaves_the_old_file(frontend, cable, tmp_path):
    path = tmp_path / "old.ts"
    path.write_text("old")
    with pytest.raises(Timeout, match="no service 5: it has 2176"):
        dvb.record(frontend, dvb.Channel("Gone", cable, 5), path, timeout=1.5)
    assert path.read_text() == "old"


def test_a_full_disk_leaves_whole_packets(frontend, beethoven, tmp_path):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
    try:
        with pytest.raises(OSError, match=r"full\.ts"):
            dvb.record(frontend, beethoven, tmp_path / "full.ts")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert (tmp_path / "full.ts").stat().st_size == 50_000 // 188 * 188

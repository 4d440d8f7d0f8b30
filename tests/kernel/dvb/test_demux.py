import asyncio
import select
import threading

import pytest

from tests.support import transport
from v4lkit import DeviceError, FormatError, Timeout, Unsupported, dvb

SERVICE, PMT, AUDIO, PCR = 0x880, 0x101, 0x111, 0x200


def read_until(source, wanted):
    """The PIDs seen by the time that all of `wanted` have come."""
    seen = set()
    for packets in source:
        assert (packets[:, 0] == 0x47).all()
        seen.update(dvb.packet_pids(packets).tolist())
        if seen >= wanted:
            return seen


def test_tables(demux):
    multiplex = demux.read_tables()
    (service,) = multiplex.services
    assert (service.service_id, service.name, service.provider) == (
        SERVICE,
        "Beethoven",
        "LinuxTV.org",
    )
    assert (service.pmt_pid, service.pcr_pid, service.streams[0].pid) == (PMT, PCR, AUDIO)
    assert (multiplex.nit.name, multiplex.stats.bad_sections) == ("LinuxTV.org", 0)


def test_sections_come_one_at_a_time(demux):
    sections = demux.sections(0x11, 0x42)
    for section in (sections.read(), sections.read()):
        assert transport.crc(section[:-4]) == section[-4:]
        assert dvb.parse_table(section).services[0].name == "Beethoven"


def test_section_matching(demux):
    version = dvb.Section.parse(demux.sections(PMT, b"\x02\x08\x80").read()).version

    def unless_version(number):
        match = bytes([2, 0, 0, number << 1])
        return demux.sections(PMT, match, mask=b"\xff\0\0\x3e", differ=b"\0\0\0\x3e")

    silent = [
        demux.sections(PMT, b"\x02\x08\x81"),
        demux.sections(PMT, 0x42),
        unless_version(version),
    ]
    once = demux.sections(PMT, once=True)
    for source in (unless_version(version ^ 1), once, demux.sections(PMT), demux.sections(PMT)):
        assert source.read()[0] == 2
    for source in (*silent, once):
        with pytest.raises(Timeout):
            source.read(0)


def test_pes(demux):
    data = b""
    for piece in demux.pes(AUDIO):
        data += piece
        start = data.find(b"\0\0\1\xbd")
        if (
            start >= 0
            and len(data)
            > (end := start + 6 + int.from_bytes(data[start + 4 : start + 6], "big")) + 4
        ):
            break
    assert data[end : end + 4] == b"\0\0\1\xbd"


def test_several_pids_that_change(demux):
    source = demux.packets([0, AUDIO])
    assert read_until(source, {0, AUDIO}) == {0, AUDIO}
    source.pids = [AUDIO, PMT]
    read_until(source, {PMT})
    assert read_until(source, {AUDIO, PMT}) == {AUDIO, PMT}
    assert source.stats == dvb.StreamStats(packets=source.stats.packets)
    source.stop()
    with pytest.raises(Timeout, match="Nothing came"):
        source.read(0.1)
    source.start()
    assert read_until(source, {AUDIO, PMT}) == {AUDIO, PMT}


def test_the_dvr_has_what_is_routed(vidtv, demux):
    with dvb.Dvr(vidtv, buffer_size=4 << 20) as dvr:
        demux.route(0)
        demux.route(AUDIO)
        assert read_until(dvr, {0, AUDIO}) == {0, AUDIO}


@pytest.mark.parametrize("through_dvr", [False, True])
def test_an_overflow_is_counted_and_the_stream_goes_on(vidtv, demux, through_dvr):
    if through_dvr:
        demux.route(PCR)
    with (
        dvb.Dvr(vidtv, buffer_size=4096)
        if through_dvr
        else demux.packets(PCR, buffer_size=4096) as source
    ):
        # The kernel reports a full buffer as an error, which poll gives without being asked.
        watcher = select.poll()
        watcher.register(source, 0)
        assert watcher.poll(20_000)
        assert read_until(source, {PCR}) == {PCR}
        assert (source.stats.overflows > 0, source.stats.skipped_bytes) == (True, 0)


def test_asyncio(demux):
    async def first(source):
        async for item in source:
            return item

    async def main():
        with pytest.raises(Timeout):
            await demux.pes(0x777).aread(0.05)
        return await asyncio.gather(first(demux.sections(0)), first(demux.packets(AUDIO)))

    section, packets = asyncio.run(main())
    assert dvb.parse_table(section).pmt_pids == {SERVICE: PMT}
    assert set(dvb.packet_pids(packets).tolist()) == {AUDIO}


def test_closing_the_demux_wakes_a_reader(demux):
    source = demux.pes(0x777, timeout=None)
    closer = threading.Timer(0.1, demux.close)
    closer.start()
    with pytest.raises(DeviceError, match="closed"):
        source.read()
    closer.join()
    with pytest.raises(DeviceError, match="closed"):
        demux.packets()


def test_running_out_of_filters(demux):
    with pytest.raises(DeviceError, match="no free filter"):
        demux.packets(range(0x300, 0x700))
    assert demux.sections(0).read()[0] == 0


def test_decoder_routes(demux):
    demux.route(AUDIO, to="audio")
    assert demux.decoder_pids == {"audio": AUDIO}


def test_what_vidtv_lacks(vidtv, demux):
    with pytest.raises(Unsupported, match="DMX_GET_STC"):
        demux.stc()
    with pytest.raises(Unsupported, match="cannot take a recording"):
        dvb.DvrWriter(vidtv)


def test_bad_requests(demux):
    for request in (
        lambda: demux.packets([0, 0x2001]),
        lambda: demux.packets([]),
        lambda: demux.packets(0, buffer_size=1 << 40),
        lambda: demux.sections(0, bytes(17)),
        lambda: demux.pes(-1),
        lambda: demux.route(0, to="tv"),
    ):
        with pytest.raises(FormatError):
            request()

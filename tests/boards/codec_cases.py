"""Hardware encoders and decoders."""

import pytest

from tests.support.boards.codecs import Bcm2835, MediaTek, S5pMfc, Wave5
from v4lkit import Format, FormatError
from v4lkit.v4l2 import Transcoder

CODECS = [Wave5, MediaTek, S5pMfc, Bcm2835]


@pytest.mark.parametrize("kind", CODECS)
def test_a_decoder_takes_large_packets_and_gives_every_frame(machine, kind):
    codec = machine.add(kind())
    with Transcoder(codec.path, "H264", "NV12") as decoder:
        for count in (3, 1):
            frames = list(decoder.process([bytes(1_500_000)] * count))
            assert [str(frame.format) for frame in frames] == ["NV12 1920x1080"] * count
    assert codec.packets == [1_500_000] * 4


@pytest.mark.parametrize("kind", CODECS)
def test_an_encoder_has_room_and_gives_every_packet(machine, kind):
    codec, fmt = machine.add(kind(encodes=True)), Format("NV12", 1280, 720)
    with Transcoder(codec.path, fmt, "H264") as encoder:
        assert len(list(encoder.process([bytes(fmt.nbytes)] * 3))) == 3
    assert codec.formats[codec.coded].room >= fmt.nbytes


def test_buffer_size_sets_the_room_for_a_packet(machine):
    path = machine.add(Wave5()).path
    refused = pytest.raises(FormatError, match=r"1,001 bytes.*hold 1,000.*buffer_size")
    with Transcoder(path, "H264", buffer_size=1000) as decoder, refused:
        decoder.send(bytes(1001))
    with Transcoder(path, "H264", buffer_size=9 << 20) as decoder:
        assert len(list(decoder.process([bytes(9 << 20)]))) == 1
    with pytest.raises(FormatError, match="buffer_size"):
        Transcoder(path, "H264", buffer_size=0)


@pytest.mark.parametrize("target", [None, "NV12", Format("NV12", 1920, 1088)])
def test_the_streams_colour_and_size_survive_the_choice_of_a_format(machine, target):
    with Transcoder(machine.add(Bcm2835()).path, "H264", target) as decoder:
        (frame,) = decoder.process([bytes(99)])
    assert (frame.format.matrix, frame.format.size) == ("bt709", (1920, 1080))

"""Memory-to-memory devices: vim2m and vicodec."""

import numpy as np
import pytest

import v4lkit
from tests.support import drivers
from tests.support.camera import held
from v4lkit import Device, Format, Frame
from v4lkit.v4l2 import BufferFlag, Timecode, Transcoder

SIZE = (640, 360)  # vicodec's least


def gray(level, size=SIZE):
    """Flat but for a darker left half, so that a wrong stride shows."""
    picture = np.full(size[::-1], level, np.uint8)
    picture[:, : size[0] // 2] //= 2
    return Frame(picture, Format("GREY", *size))


def assert_shows(frame, level, size=SIZE):
    assert frame.format.size == size
    expected = gray(level, size).planes[0]
    assert np.abs(frame.planes[0].astype(int) - expected).mean() < 3


def encode(node, levels, size=SIZE):
    with Transcoder(node, Format("GREY", *size), "FWHT") as encoder:
        return list(encoder.process(gray(level, size) for level in levels))


@pytest.fixture(scope="module")
def packets(vicodec_encoder):
    return encode(vicodec_encoder, (60, 120, 180, 240))


def test_a_converter_swaps_channels_and_applies_controls(vim2m):
    picture = np.random.default_rng(1).integers(0, 256, (32, 64, 3), np.uint8)
    before = held()
    controls = {"transaction_time_msec": 1}
    with Transcoder(vim2m, Format("RGB24", 64, 32), "BGR24", controls=controls) as converter:
        assert converter.target.size == (64, 32)
        plain = converter(picture)
        converter.controls["vertical_flip"].value = True
        flipped = converter(picture)
    assert held() == before
    np.testing.assert_array_equal(plain.planes[0], picture[..., ::-1])
    np.testing.assert_array_equal(flipped.planes[0], picture[::-1, :, ::-1])


def test_a_scaler_keeps_order_and_timestamps_with_more_frames_than_buffers(vim2m):
    source, target = Format("RGB24", 64, 64), Format("RGB24", 32, 32)
    inputs = [Frame(np.full((64, 64, 3), n, np.uint8), source, timestamp=n / 4) for n in range(12)]
    controls = {"transaction_time_msec": 1}
    with Transcoder(vim2m, source, target, buffers=2, controls=controls) as scaler:
        results = list(scaler.process(inputs))
    assert [frame.timestamp for frame in results] == [n / 4 for n in range(12)]
    for n, frame in enumerate(results):
        np.testing.assert_array_equal(frame.planes[0], np.full((32, 32, 3), n))


def test_the_encoder_gives_one_packet_for_each_frame(packets):
    assert [packet.format.pixel_format.name for packet in packets] == ["FWHT"] * 4
    assert all(bytes(packet)[:8] == b"\x4f" * 4 + b"\xff" * 4 for packet in packets)
    assert [packet.sequence for packet in packets] == [0, 1, 2, 3]
    assert BufferFlag.TIMESTAMP_COPY in packets[0].flags


def test_v4l2_ctl_decodes_what_the_encoder_made(packets, vicodec_decoder, tmp_path):
    (tmp_path / "in").write_bytes(b"".join(map(bytes, packets)))
    drivers.v4l2_ctl(
        vicodec_decoder,
        *("--stream-mmap", "--stream-out-mmap"),
        *(f"--stream-from={tmp_path}/in", f"--stream-to={tmp_path}/out"),
    )
    decoded = np.fromfile(tmp_path / "out", np.uint8).reshape(4, -1)
    assert decoded[:, SIZE[0] - 1].tolist() == pytest.approx([60, 120, 180, 240], abs=4)


def test_the_decoder_learns_the_format_and_goes_on_after_a_drain(packets, vicodec_decoder):
    with Transcoder(vicodec_decoder, "FWHT") as decoder:
        assert decoder.target is None
        assert decoder.drain() == []
        first = list(decoder.process(packets))
        second = list(decoder.process(map(bytes, packets[:2])))
    assert (len(first), len(second)) == (4, 2)
    for frame, level in zip(first + second, (60, 120, 180, 240, 60, 120), strict=True):
        assert_shows(frame, level)


def test_the_encoder_goes_on_after_a_drain(vicodec_encoder):
    with Transcoder(vicodec_encoder, Format("GREY", *SIZE), "FWHT") as encoder:
        assert [len(list(encoder.process([gray(50)] * n))) for n in (1, 2)] == [1, 2]


def test_a_change_of_resolution_is_followed(packets, vicodec_encoder, vicodec_decoder):
    other = (650, 370)  # No multiple of a block, so the coded size is larger.
    stream = [*packets[:2], *encode(vicodec_encoder, (100, 200), other), packets[0]]
    with Transcoder(vicodec_decoder, "FWHT") as decoder:
        frames = list(decoder.process(stream))
    expected = [(60, SIZE), (120, SIZE), (100, other), (200, other), (60, SIZE)]
    for frame, (level, size) in zip(frames, expected, strict=True):
        assert_shows(frame, level, size)


def test_data_without_a_header_is_reported(vicodec_decoder):
    with Transcoder(vicodec_decoder, "FWHT") as decoder:
        decoder.send(b"no header here" * 10)
        with pytest.raises(v4lkit.CorruptFrame, match="no FWHT header"):
            decoder.drain()


def test_commands(vicodec_encoder, vicodec_decoder, vivid):
    with Device(vicodec_encoder) as encoder, Device(vicodec_decoder) as decoder:
        assert encoder.try_encoder_command("stop")
        assert decoder.try_decoder_command("start")
        assert not encoder.try_encoder_command("pause")
        assert not encoder.try_decoder_command("stop")
        with pytest.raises(v4lkit.DeviceError, match="VIDIOC_DECODER_CMD"):
            decoder.decoder_command("pause")


def test_refusals_name_the_cause(vivid, vim2m, vicodec_stateless):
    fmt = Format("RGB24", 64, 64)
    with pytest.raises(v4lkit.Unsupported, match="not a memory-to-memory"):
        Transcoder(vivid, fmt)
    with pytest.raises(v4lkit.Unsupported, match=r"cannot give NV12; it can give .*YUYV"):
        Transcoder(vim2m, fmt, "NV12")
    with pytest.raises(v4lkit.Unsupported, match="stateless"):
        Transcoder(vicodec_stateless, "FWHT_STATELESS")
    with pytest.raises(v4lkit.FormatError, match="needs a size"):
        Transcoder(vim2m, "RGB24")


@pytest.mark.parametrize("before", [1, 3])
def test_a_change_of_resolution_in_the_last_packets_is_drained(
    packets, vicodec_encoder, vicodec_decoder, before
):
    other = (800, 480)
    stream = [*packets[:before], *encode(vicodec_encoder, (100, 200), other)]
    with Transcoder(vicodec_decoder, "FWHT", timeout=30) as decoder:
        frames = list(decoder.process(stream))
    assert [frame.format.size for frame in frames] == [SIZE] * before + [other] * 2
    assert_shows(frames[-1], 200, other)


def test_a_packet_larger_than_a_buffer_is_sent_in_pieces(vicodec_encoder, vicodec_decoder):
    noise = np.random.default_rng(1).integers(0, 256, (800, 1280), np.uint8)
    with Transcoder(vicodec_encoder, Format("GREY", 1280, 800), "FWHT", timeout=30) as encoder:
        packet = bytes(encoder(noise))
    with Transcoder(vicodec_decoder, "FWHT", timeout=30) as decoder:
        assert len(packet) > decoder._inputs.sizes[0]
        (frame,) = decoder.process([packet])
    assert np.abs(frame.planes[0].astype(int) - noise).mean() < 20


def test_decoded_frames_are_copies_or_else_read_only(packets, vicodec_decoder):
    with Transcoder(vicodec_decoder, "FWHT") as decoder:
        frames = list(decoder.process(packets))
        assert not any(in_driver_memory(frame, vicodec_decoder) for frame in frames)
        frames[0].planes[0][:] = 0
    with Transcoder(vicodec_decoder, "FWHT", copy=False) as decoder:
        first, *_ = decoder.process(packets)
        assert in_driver_memory(first, vicodec_decoder)
        assert_shows(first, 60)
        with pytest.raises(ValueError, match="read-only"):
            first.planes[0][:] = 0


def in_driver_memory(frame, node):
    with open("/proc/self/maps") as maps:
        spans = [line.split()[0].split("-") for line in maps if line.rstrip().endswith(node)]
    return any(int(start, 16) <= frame.planes[0].ctypes.data < int(end, 16) for start, end in spans)


def test_results_carry_the_timecode_of_their_input(vim2m):
    fmt, code = Format("RGB24", 64, 32), Timecode(10, 0, 0, 12, 25)
    with Transcoder(vim2m, fmt, "BGR24") as converter:
        assert converter(Frame(bytes(fmt.nbytes), fmt, timecode=code)).timecode == code
        assert converter(bytes(fmt.nbytes)).timecode is None

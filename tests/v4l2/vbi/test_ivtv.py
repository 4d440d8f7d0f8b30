import subprocess

import pytest

from tests.support import needs
from v4lkit import CorruptFrame, FormatError
from v4lkit.v4l2.vbi import Service, SlicedLine, decode_ivtv, encode_ivtv, read_ivtv

LINES = [
    SlicedLine(Service.TELETEXT_B, 0, 6, bytes(range(42))),
    SlicedLine(Service.VPS, 0, 16, b"thirteen byte"),
    SlicedLine(Service.WSS_625, 0, 23, b"\x08\x00"),
    SlicedLine(Service.CAPTION_525, 1, 21, b"cc"),
]

# Fills the kernel's own struct, at the mask bits that its documentation gives.
WRITER = r"""
#include <stdio.h>
#include <sys/time.h>
#include <linux/videodev2.h>
int main(void) {
    struct v4l2_mpeg_vbi_fmt_ivtv payload = {V4L2_MPEG_VBI_IVTV_MAGIC0, .itv0 = {
        {1 << 0 | 1 << 10 | 1 << 17, 1 << 1},
        {{V4L2_MPEG_VBI_IVTV_TELETEXT_B}, {V4L2_MPEG_VBI_IVTV_VPS, "thirteen byte"},
         {V4L2_MPEG_VBI_IVTV_WSS_625, "\x08"}, {V4L2_MPEG_VBI_IVTV_CAPTION_525, "cc"}}}};
    for (int n = 0; n < 42; n++)
        payload.itv0.line[0].data[n] = n;
    fwrite(&payload, 1, (char *)&payload.itv0.line[4] - (char *)&payload, stdout);
}
"""


def test_the_kernels_struct(tmp_path):
    command = [needs.tool("cc"), "-x", "c", "-", "-o", tmp_path / "writer"]
    subprocess.run(command, input=WRITER, text=True, check=True)
    payload = subprocess.run([tmp_path / "writer"], check=True, capture_output=True).stdout
    assert decode_ivtv(payload) == LINES
    assert encode_ivtv(LINES[::-1]) == payload


def test_all_36_lines_and_none():
    lines = [
        SlicedLine(Service.TELETEXT_B, f, n, bytes([n]) * 42) for f in (0, 1) for n in range(6, 24)
    ]
    payload = b"ITV0" + b"".join(b"\1" + each.data for each in lines)
    assert (decode_ivtv(payload), encode_ivtv(lines), len(payload)) == (lines, payload, 1552)
    assert decode_ivtv(b"itv0" + bytes(8) + b"\1" * 43) == []


def test_bad_payloads():
    with pytest.raises(CorruptFrame, match="100 of its 184 bytes"):
        decode_ivtv(encode_ivtv(LINES)[:100])
    with pytest.raises(FormatError, match="neither"):
        decode_ivtv(b"\x0b\x77")
    with pytest.raises(FormatError, match="once each"):
        encode_ivtv(LINES * 2)
    for source in (bytes(200_000), "/dev/zero"):
        with pytest.raises(FormatError, match="not an MPEG program stream"):
            list(read_ivtv(source))


def test_frames_in_a_program_stream_with_other_private_data(tmp_path):
    arguments = "-v error -f lavfi -i sine=d=1 -c:a ac3 -f vob -"
    made = subprocess.run(
        [needs.tool("ffmpeg"), *arguments.split()], check=True, capture_output=True
    )

    def packet(payload):
        # The time stamp is 90,000: one second.
        body = bytes.fromhex("8480 05 21 0005 bf21") + payload
        return b"\0\0\1\xbd" + len(body).to_bytes(2, "big") + body

    good, cut = packet(encode_ivtv(LINES)), packet(encode_ivtv(LINES)[:50])
    (tmp_path / "tv.mpg").write_bytes((made.stdout + good) * 50 + cut + made.stdout + good)
    frames = list(read_ivtv(tmp_path / "tv.mpg"))
    assert [frame.sequence for frame in frames] == [*range(50), 51]
    assert {(frame.lines, frame.timestamp) for frame in frames} == {(tuple(LINES), 1.0)}

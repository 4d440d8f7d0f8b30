"""USB descriptors and UVC metadata that the emulated webcam cannot send, or that are damaged."""

import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from v4lkit import FormatError
from v4lkit.v4l2 import UsbInfo, UvcMetadata
from v4lkit.v4l2._uvc import descriptors

PTS, SCR = 0x04, 0x08
GUID = "82066163 7050 ab49 b8cc b3855e8d221e"


def device(vendor):
    return bytes.fromhex(f"12 01 0002 ef 02 01 40 {vendor} 2d08 1100 00 02 01 01")


def configuration(value):
    return bytes.fromhex(f"09 02 0000 04 {value:02x} 00 80 fa")


def interface(number):
    return bytes.fromhex(f"09 04 {number:02x} 00 01 0e 01 00 00")


def unit(id, kind="24 06"):
    """Two input pins, and the controls 1, 3 and 10."""
    return bytes.fromhex(f"1c {kind} {id:02x} {GUID} 03 02 0103 02 0502 00")


def block(nanoseconds, flags, body, length=None):
    return struct.pack("=QHBB", nanoseconds, 77, length or 2 + len(body), flags) + body


def test_only_the_units_of_the_nodes_configuration_and_interface_count():
    data = device("0912") + configuration(1) + interface(0) + unit(1) + interface(2) + unit(2)
    data += configuration(2) + interface(0) + unit(3)
    for place, id in (((1, 0), 1), ((1, 2), 2), ((2, 0), 3)):
        ((found, guid, selectors),) = descriptors.extension_units(data, *place)
        assert (found, selectors) == (id, (1, 3, 10))
        assert str(guid) == "63610682-5070-49ab-b8cc-b3855e8d221e"


@pytest.mark.parametrize(("vendor", "ids"), [("6d04", [9]), ("0912", [])])
def test_a_vendors_descriptor_is_a_unit_only_on_a_logitech(vendor, ids):
    data = device(vendor) + configuration(1) + interface(0) + unit(9, "41 01")
    assert [each[0] for each in descriptors.extension_units(data, 1, 0)] == ids


@given(st.binary(max_size=40), st.integers(0, 28), st.integers(0, 255))
def test_damaged_descriptors_leave_the_units_before_them(junk, cut, length):
    data = device("0912") + configuration(1) + interface(0) + unit(1)
    data += (bytes([length]) + unit(2)[1:])[:cut] + junk
    assert next(descriptors.extension_units(data, 1, 0))[0] == 1
    assert all(0 < each < 256 for *_, s in descriptors.extension_units(data, 1, 0) for each in s)


@pytest.mark.parametrize(
    ("speed", "link", "slow"),
    [(12, "USB 1 (12 Mbit/s)", True), (5000, "USB 3 (5 Gbit/s)", False)],
)
def test_links_in_words(speed, link, slow):
    usb = UsbInfo(1, 2, "", 1, "1-1", speed, True)
    assert (usb.link, usb.slow_link) == (link, slow)


def test_headers_with_each_choice_of_fields():
    scr = struct.pack("<IH", 5000, 0xF800 | 1234)
    data = block(1, PTS, struct.pack("<I", 9)) + block(2, SCR | 0x40, scr) + block(3, 0x22, b"")
    first, second, third = UvcMetadata.parse(data).headers
    assert (first.pts, first.stc, first.host_sof, first.host_time) == (9, None, 77, 1e-9)
    assert (second.pts, second.stc, second.sof, second.error) == (None, 5000, 1234, True)
    assert (third.end_of_frame, third.still_image, third.error) == (True, True, False)


def test_the_capture_time_survives_a_wrap_of_the_clock_and_ignores_nonsense():
    def capture_time(*pairs):
        blocks = (block(2 * 10**9, PTS | SCR, struct.pack("<IIH", *each, 0)) for each in pairs)
        return UvcMetadata.parse(b"".join(blocks), clock_frequency=1000).capture_time

    assert capture_time((2**32 - 10, 0), (2**32 - 10, 20)) == pytest.approx(1.97)
    assert capture_time((500, 400)) is None


@pytest.mark.parametrize("fourcc", ["UVCH", "D4XX"])
def test_metadata_that_is_cut_short_is_refused(fourcc):
    whole = block(1, PTS | SCR, bytes(10))
    for end in range(1, len(whole)):
        with pytest.raises(FormatError, match="ends inside the header at byte 22"):
            UvcMetadata.parse(whole + whole[:end], fourcc)

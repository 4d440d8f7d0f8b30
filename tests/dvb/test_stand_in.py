"""The calls that no test driver has, against C code that knows only the kernel's headers."""

import ctypes
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from tests.support import needs
from v4lkit import DeviceError, FormatError, Timeout, Unsupported, dvb
from v4lkit._kernel import node
from v4lkit._native._device import ffi, lib


class StandIn:
    """Takes the place of the C core's ioctl call, and of nothing else."""

    def __init__(self, path):
        self.library = ctypes.CDLL(str(path))
        self.library.stand_in.argtypes = [ctypes.c_char_p, ctypes.c_ulong, ctypes.c_void_p]

    def __getattr__(self, name):
        return getattr(lib, name)

    def vk_ioctl(self, _, request, pointer):
        return self.library.stand_in(self.kind, request, int(ffi.cast("uintptr_t", pointer)))

    def open(self, kind):
        self.kind = kind.__name__.encode()
        self.calls()
        return kind("/dev/null")

    def calls(self):
        log = (ctypes.c_char * 4096).in_dll(self.library, "calls")
        text, log.value = log.value.decode(), b""
        return text.split(";")[:-1]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("stand_in") / "stand_in.so"
    flags = ["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-o", path]
    subprocess.run([needs.tool("cc"), *flags, Path(__file__).with_name("stand_in.c")], check=True)
    return path


@pytest.fixture
def driver(library, monkeypatch):
    stand_in = StandIn(library)
    monkeypatch.setattr(node, "lib", stand_in)
    return stand_in


def test_ca(driver):
    with driver.open(dvb.Ca) as ca:
        link = dvb.SlotType.CI_LINK
        assert ca.capabilities == dvb.CaCapabilities(2, link, 16, dvb.DescramblerType.ECD)
        assert ca.descramblers() == (16, dvb.DescramblerType.NDS)
        assert ca.slot(1) == dvb.CaSlot(1, link, module_present=True, module_ready=False)
        assert ca.get_message(b"tag ") == b"tag answer"
        assert len(ca.get_message(slot=1)) == 256, "the driver's length is not trusted"
        ca.reset(1)
        ca.send_message(b"hello", slot=1)
        ca.set_key(3, b"12345678", odd=True)
        assert driver.calls() == ["CA_RESET 2", "CA_SEND_MSG 1 hello", "CA_SET_DESCR 3 1 12345678"]
        with pytest.raises(DeviceError, match="slot 2 is not available"):
            ca.slot(2)
        with pytest.raises(FormatError, match="256 bytes"):
            ca.send_message(bytes(257))


def test_net(driver):
    with driver.open(dvb.Net) as net:
        interface = net.add(0x1ABC, "ule")
        assert net.interfaces == [interface] == [dvb.NetInterface(3, 0x1ABC, "ule")]
        net.add(5)
        net.remove(interface)
        assert driver.calls() == ["NET_ADD_IF 6844 ULE", "NET_ADD_IF 5 MPE", "NET_REMOVE_IF 3"]


AUDIO_CALLS = {
    "AUDIO_PLAY 0": lambda a: a.play(),
    "AUDIO_PAUSE 0": lambda a: a.pause(),
    "AUDIO_CONTINUE 0": lambda a: a.resume(),
    "AUDIO_STOP 0": lambda a: a.stop(),
    "AUDIO_CLEAR_BUFFER 0": lambda a: a.clear_buffer(),
    "AUDIO_SELECT_SOURCE 1": lambda a: a.select_source("memory"),
    "AUDIO_SET_MUTE 1": lambda a: a.set_mute(True),
    "AUDIO_SET_AV_SYNC 1": lambda a: a.set_av_sync(True),
    "AUDIO_SET_BYPASS_MODE 0": lambda a: a.set_bypass(False),
    "AUDIO_CHANNEL_SELECT 4": lambda a: a.select_channels("swapped"),
    "AUDIO_BILINGUAL_CHANNEL_SELECT 1": lambda a: a.select_channels("left", bilingual=True),
    "AUDIO_SET_ID 192": lambda a: a.select_stream(0xC0),
    "AUDIO_SET_STREAMTYPE 256": lambda a: a.set_stream_type(dvb.AudioCapability.AC3),
    "AUDIO_SET_MIXER 1 2": lambda a: a.set_volume(1, 2),
}
VIDEO_CALLS = {
    "VIDEO_PLAY 0": lambda v: v.play(),
    "VIDEO_FREEZE 0": lambda v: v.pause(),
    "VIDEO_CONTINUE 0": lambda v: v.resume(),
    "VIDEO_STOP 1": lambda v: v.stop(),
    "VIDEO_CLEAR_BUFFER 0": lambda v: v.clear_buffer(),
    "VIDEO_SELECT_SOURCE 1": lambda v: v.select_source("memory"),
    "VIDEO_SET_BLANK 1": lambda v: v.set_blank(True),
    "VIDEO_SET_FORMAT 1": lambda v: v.set_aspect("16:9"),
    "VIDEO_SET_DISPLAY_FORMAT 2": lambda v: v.set_fit("center"),
    "VIDEO_FAST_FORWARD 3": lambda v: v.fast_forward(3),
    "VIDEO_SLOWMOTION 4": lambda v: v.slow_motion(4),
    "VIDEO_SET_STREAMTYPE 8": lambda v: v.set_stream_type(dvb.VideoCapability.PROG),
    "VIDEO_STILLPICTURE frame": lambda v: v.show_still(b"frame"),
    "VIDEO_COMMAND 1 3 0": lambda v: v.command("stop", to_black=True),
    "VIDEO_COMMAND 1 0 180000": lambda v: v.command("stop", at=2),
    "VIDEO_COMMAND 2 1 0": lambda v: v.command("pause", to_black=True),
}


@pytest.mark.parametrize(
    ("kind", "calls"), [(dvb.AudioDecoder, AUDIO_CALLS), (dvb.VideoDecoder, VIDEO_CALLS)]
)
def test_decoder_commands(driver, kind, calls):
    with driver.open(kind) as decoder:
        for call in calls.values():
            call(decoder)
        assert driver.calls() == list(calls)
        with pytest.raises(FormatError, match="none of demux, memory"):
            decoder.select_source("disk")


def test_audio_answers(driver):
    with driver.open(dvb.AudioDecoder) as audio:
        assert audio.capabilities == dvb.AudioCapability.MP2 | dvb.AudioCapability.AC3
        assert audio.status == dvb.AudioStatus(
            "paused", "memory", "right", False, True, False, (10, 20)
        )


def test_video_answers(driver):
    with driver.open(dvb.VideoDecoder) as video:
        assert video.capabilities == dvb.VideoCapability.MPEG2 | dvb.VideoCapability.PROG
        assert video.status == dvb.VideoStatus("paused", "demux", "2.21:1", "letterbox", True)
        assert video.size == dvb.VideoSize(544, 480, "4:3")
        assert (video.pts, video.frame_count) == (90_000, 2**40)
        assert video.command("play", speed=-4, try_only=True) == -2
        assert video.next_event().size == dvb.VideoSize(720, 576, "16:9")
        assert video.next_event().frame_rate == Fraction(29970, 1000)
        assert video.next_event() == dvb.VideoEvent("vsync", field="even")
        with pytest.raises(Timeout):
            video.next_event(0)


@pytest.mark.parametrize(
    ("frequency", "side", "options", "expected"),
    [
        (11362e6, "H", {}, "tone off;18 V;1612000 kHz"),
        (12188e6, "V", {"satellite": 1}, "tone off;13 V;e01038f5;burst B;tone on;1588000 kHz"),
        (11000e6, "H", {"satellite": 2, "lnb": "STANDARD"}, "tone off;18 V;e01038fa;1000000 kHz"),
        (3840e6, "R", {}, "tone off;13 V;1310000 kHz"),
        (1200e6, "OFF", {}, "1200000 kHz"),
    ],
)
def test_what_goes_up_the_cable(driver, frequency, side, options, expected):
    with driver.open(dvb.Frontend) as frontend:
        frontend.tune(dvb.Tuning("DVB-S2", frequency, polarization=side), wait=False, **options)
        assert ";".join(driver.calls()) == expected


def test_dish(driver):
    with driver.open(dvb.Frontend) as frontend:
        frontend.dish.set_voltage(0)
        frontend.dish.set_high_voltage(True)
        frontend.dish.reset_overload()
        assert frontend.dish.receive(0.15) == b"\xe4\x07"
        assert ";".join(driver.calls()) == (
            "0 V;FE_ENABLE_HIGH_LNB_VOLTAGE 1;FE_DISEQC_RESET_OVERLOAD 0;reply within 150 ms"
        )
        with pytest.raises(FormatError, match="3 to 6 bytes"):
            frontend.dish.send(bytes(7))
        with pytest.raises(Unsupported, match=r"cannot receive DVBT\. It has DVBS2"):
            frontend.tune(dvb.Tuning("DVB-T", 474e6))


def test_statistics_of_old_drivers_and_of_layers(driver):
    layered = ctypes.c_int.in_dll(driver.library, "has_layer_statistics")
    with driver.open(dvb.Frontend) as frontend:
        layered.value = 0
        old = frontend.statistics
        assert (old.signal_strength, old.cnr) == (dvb.Measure(40000, ""), None)
        assert (old.legacy_ber.value, old.error_block_count.value) == (70000, 5)
        layered.value = 1
        new = frontend.statistics
        assert new.cnr == dvb.Measure(None, "dB", (-1.5, None, None))
        assert (str(new.signal_strength), new.legacy_ber) == ("20.0 %", None)


def test_stc(driver):
    with driver.open(dvb.Demux) as demux:
        assert demux.stc(2) == 1002

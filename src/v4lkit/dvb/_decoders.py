"""The MPEG audio and video decoders of "full-featured" cards."""

import enum
import errno
import select
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from .._errors import FormatError, Timeout
from .._kernel import read_write
from .._kernel.handle import fill, new
from .._kernel.read_write import Deadline
from .._native._device import ffi, lib
from ._adapters import AdapterNode


class AudioCapability(enum.IntFlag):
    DTS = 1
    LPCM = 2
    MP1 = 4
    MP2 = 8
    MP3 = 16
    AAC = 32
    OGG = 64
    SDDS = 128
    AC3 = 256


class VideoCapability(enum.IntFlag):
    MPEG1 = 1
    MPEG2 = 2
    SYS = 4
    PROG = 8
    SPU = 16
    NAVI = 32
    CSS = 64


_Choices = Mapping[str, int]
_AUDIO_SOURCES = {"demux": lib.AUDIO_SOURCE_DEMUX, "memory": lib.AUDIO_SOURCE_MEMORY}
_AUDIO_STATES = {
    "stopped": lib.AUDIO_STOPPED,
    "playing": lib.AUDIO_PLAYING,
    "paused": lib.AUDIO_PAUSED,
}
_CHANNELS = {
    "stereo": lib.AUDIO_STEREO,
    "left": lib.AUDIO_MONO_LEFT,
    "right": lib.AUDIO_MONO_RIGHT,
    "mono": lib.AUDIO_MONO,
    "swapped": lib.AUDIO_STEREO_SWAPPED,
}
_VIDEO_SOURCES = {"demux": lib.VIDEO_SOURCE_DEMUX, "memory": lib.VIDEO_SOURCE_MEMORY}
_VIDEO_STATES = {
    "stopped": lib.VIDEO_STOPPED,
    "playing": lib.VIDEO_PLAYING,
    "paused": lib.VIDEO_FREEZED,
}
_ASPECTS = {
    "4:3": lib.VIDEO_FORMAT_4_3,
    "16:9": lib.VIDEO_FORMAT_16_9,
    "2.21:1": lib.VIDEO_FORMAT_221_1,
}
_FITS = {
    "pan_scan": lib.VIDEO_PAN_SCAN,
    "letterbox": lib.VIDEO_LETTER_BOX,
    "center": lib.VIDEO_CENTER_CUT_OUT,
}
_COMMANDS = {
    "play": lib.VIDEO_CMD_PLAY,
    "stop": lib.VIDEO_CMD_STOP,
    "pause": lib.VIDEO_CMD_FREEZE,
    "resume": lib.VIDEO_CMD_CONTINUE,
}
_EVENTS = {
    "size": lib.VIDEO_EVENT_SIZE_CHANGED,
    "frame_rate": lib.VIDEO_EVENT_FRAME_RATE_CHANGED,
    "stopped": lib.VIDEO_EVENT_DECODER_STOPPED,
    "vsync": lib.VIDEO_EVENT_VSYNC,
}
_FIELDS = {
    "odd": lib.VIDEO_VSYNC_FIELD_ODD,
    "even": lib.VIDEO_VSYNC_FIELD_EVEN,
    "progressive": lib.VIDEO_VSYNC_FIELD_PROGRESSIVE,
}


def _number(choices: _Choices, name: str) -> int:
    if name not in choices:
        raise FormatError(f"{name!r} is none of {', '.join(choices)}.")
    return choices[name]


def _name(choices: _Choices, number: int) -> str:
    return next((name for name, each in choices.items() if each == number), "unknown")


@dataclass(frozen=True)
class AudioStatus:
    state: str
    source: str
    channels: str
    muted: bool
    av_sync: bool
    bypass: bool
    volume: tuple[int, int]


@dataclass(frozen=True)
class VideoStatus:
    state: str
    source: str
    aspect: str
    fit: str
    blank: bool


@dataclass(frozen=True)
class VideoSize:
    width: int
    height: int
    aspect: str


@dataclass(frozen=True)
class VideoEvent:
    """`type` is "size", "frame_rate", "stopped" or "vsync", and tells which field is set."""

    type: str
    size: VideoSize | None = None
    frame_rate: Fraction | None = None
    field: str | None = None


class _Decoder(AdapterNode):
    _SOURCES: ClassVar[_Choices]

    def select_source(self, source: str) -> None:
        """Takes "demux", or "memory" for what `write` is given."""
        self._call("SELECT_SOURCE", _number(self._SOURCES, source))

    def set_stream_type(self, stream_type: int) -> None:
        """Tells what `write` will be given: a capability flag, or a number of the driver's."""
        self._call("SET_STREAMTYPE", int(stream_type))

    def play(self) -> None:
        self._call("PLAY")

    def resume(self) -> None:
        self._call("CONTINUE")

    def clear_buffer(self) -> None:
        self._call("CLEAR_BUFFER")

    def write(self, data: bytes, timeout: float | None = 5.0) -> None:
        read_write.write(self._node, data, timeout)

    def _call(self, request: str, argument: Any = 0) -> None:
        if isinstance(argument, int) and not 0 <= argument < 2**31:
            raise FormatError(f"{argument} is out of range for {self._KIND.upper()}_{request}.")
        self._node.ioctl(f"{self._KIND.upper()}_{request}", argument)

    def _get(self, request: str, c_type: str) -> Any:
        found = ffi.new(f"{c_type} *")
        self._call(request, found)
        return found[0]


class AudioDecoder(_Decoder):
    """An audio decoder."""

    _KIND = "audio"
    _SOURCES = _AUDIO_SOURCES

    @property
    def capabilities(self) -> AudioCapability:
        return AudioCapability(self._get("GET_CAPABILITIES", "unsigned int"))

    @property
    def status(self) -> AudioStatus:
        found = self._get("GET_STATUS", "struct audio_status")
        return AudioStatus(
            state=_name(_AUDIO_STATES, found.play_state),
            source=_name(_AUDIO_SOURCES, found.stream_source),
            channels=_name(_CHANNELS, found.channel_select),
            muted=bool(found.mute_state),
            av_sync=bool(found.AV_sync_state),
            bypass=bool(found.bypass_mode),
            volume=(found.mixer_state.volume_left, found.mixer_state.volume_right),
        )

    def pause(self) -> None:
        self._call("PAUSE")

    def stop(self) -> None:
        self._call("STOP")

    def set_mute(self, on: bool) -> None:
        self._call("SET_MUTE", bool(on))

    def set_av_sync(self, on: bool) -> None:
        self._call("SET_AV_SYNC", bool(on))

    def set_bypass(self, on: bool) -> None:
        """Passes the stream undecoded to the digital output."""
        self._call("SET_BYPASS_MODE", bool(on))

    def select_channels(self, channels: str, *, bilingual: bool = False) -> None:
        """Plays "stereo", "left", "right", "mono" or "swapped", of stereo or bilingual sound."""
        request = "BILINGUAL_CHANNEL_SELECT" if bilingual else "CHANNEL_SELECT"
        self._call(request, _number(_CHANNELS, channels))

    def select_stream(self, stream_id: int) -> None:
        """Picks one of the audio streams of a program stream."""
        self._call("SET_ID", stream_id)

    def set_volume(self, left: int, right: int) -> None:
        self._call("SET_MIXER", new("audio_mixer", volume_left=left, volume_right=right))


class VideoDecoder(_Decoder):
    """A video decoder."""

    _KIND = "video"
    _SOURCES = _VIDEO_SOURCES

    @property
    def capabilities(self) -> VideoCapability:
        return VideoCapability(self._get("GET_CAPABILITIES", "unsigned int"))

    @property
    def status(self) -> VideoStatus:
        found = self._get("GET_STATUS", "struct video_status")
        return VideoStatus(
            state=_name(_VIDEO_STATES, found.play_state),
            source=_name(_VIDEO_SOURCES, found.stream_source),
            aspect=_name(_ASPECTS, found.video_format),
            fit=_name(_FITS, found.display_format),
            blank=bool(found.video_blank),
        )

    @property
    def size(self) -> VideoSize:
        return _size(self._get("GET_SIZE", "video_size_t"))

    @property
    def pts(self) -> float:
        """The time stamp of the picture on show, in seconds."""
        return int(self._get("GET_PTS", "unsigned long long")) / 90_000

    @property
    def frame_count(self) -> int:
        return int(self._get("GET_FRAME_COUNT", "unsigned long long"))

    def pause(self) -> None:
        self._call("FREEZE")

    def stop(self, *, blank: bool = True) -> None:
        self._call("STOP", bool(blank))

    def set_blank(self, on: bool) -> None:
        self._call("SET_BLANK", bool(on))

    def set_aspect(self, aspect: str) -> None:
        """The shape of the screen: "4:3", "16:9" or "2.21:1"."""
        self._call("SET_FORMAT", _number(_ASPECTS, aspect))

    def set_fit(self, fit: str) -> None:
        """How a wider picture is shown: "pan_scan", "letterbox" or "center"."""
        self._call("SET_DISPLAY_FORMAT", _number(_FITS, fit))

    def fast_forward(self, skipped_frames: int) -> None:
        self._call("FAST_FORWARD", skipped_frames)

    def slow_motion(self, repeats: int) -> None:
        self._call("SLOWMOTION", repeats)

    def show_still(self, i_frame: bytes) -> None:
        data = ffi.from_buffer(i_frame)
        self._call("STILLPICTURE", new("video_still_picture", iFrame=data, size=len(data)))

    def command(
        self,
        action: str,
        *,
        speed: float = 1.0,
        to_black: bool = False,
        at: float | None = None,
        try_only: bool = False,
    ) -> float | None:
        """Does "play" at a `speed`, "stop" `at` a time stamp or at once, "pause" or "resume".

        For "play" it returns the speed that the driver granted.
        """
        command = new("video_command", cmd=_number(_COMMANDS, action))
        if action == "play":
            fill(command.play, speed=round(speed * 1000))
        elif action != "resume" and to_black:
            command.flags = lib.VIDEO_CMD_STOP_TO_BLACK
        if action == "stop" and at is None:
            command.flags |= lib.VIDEO_CMD_STOP_IMMEDIATELY
        elif action == "stop" and at is not None:
            fill(command.stop, pts=round(at * 90_000))
        self._call("TRY_COMMAND" if try_only else "COMMAND", command)
        return (command.play.speed or 1000) / 1000 if action == "play" else None

    def next_event(self, timeout: float | None = None) -> VideoEvent:
        deadline = Deadline(timeout)
        event = new("video_event")
        expected = (errno.EAGAIN, errno.EOVERFLOW)
        while (result := self._node.ioctl("VIDEO_GET_EVENT", event, allow=expected)) < 0:
            # An overflow is reported once, and the newest events are still there.
            if result == -errno.EAGAIN:
                if deadline.passed:
                    raise Timeout(f"No event came from {self.path} in {timeout:g} s.")
                self._node.wait(select.POLLPRI, deadline.left)
        kind = _name(_EVENTS, event.type)
        return VideoEvent(
            kind,
            size=_size(event.u.size) if kind == "size" else None,
            frame_rate=Fraction(event.u.frame_rate, 1000) if kind == "frame_rate" else None,
            field=_name(_FIELDS, event.u.vsync_field) if kind == "vsync" else None,
        )


def _size(found: Any) -> VideoSize:
    return VideoSize(found.w, found.h, _name(_ASPECTS, found.aspect_ratio))

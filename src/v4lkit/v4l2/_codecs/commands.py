"""Commands that start, stop and pause an encoder or a decoder."""

import enum
import errno
import numbers
from typing import Any

from ..._errors import FormatError
from ..._kernel.enums import member
from ..._kernel.handle import Handle, fill, new

_STOP_AT_GOP_END = 0x1
_MUTE_AUDIO = _TO_BLACK = 0x1
_IMMEDIATELY = 0x2
_NORMAL_SPEED = 1000


class CodecCommand(enum.IntEnum):
    """`V4L2_ENC_CMD_*` and `V4L2_DEC_CMD_*`. Only decoders have `FLUSH`."""

    START = 0
    STOP = 1
    PAUSE = 2
    RESUME = 3
    FLUSH = 4


class CodecCalls(Handle):
    def encoder_command(self, command: CodecCommand | str, *, at_gop_end: bool = False) -> None:
        """Sends a command. On a memory-to-memory encoder, "stop" begins the drain."""
        self._node.ioctl("VIDIOC_ENCODER_CMD", _for_encoder(command, at_gop_end))

    def try_encoder_command(self, command: CodecCommand | str) -> bool:
        """Whether the driver has this command. It changes nothing."""
        return self._accepts("VIDIOC_TRY_ENCODER_CMD", _for_encoder(command, False))

    def decoder_command(
        self,
        command: CodecCommand | str,
        *,
        speed: float = 1.0,
        mute_audio: bool = False,
        to_black: bool = False,
        immediately: bool = False,
        pts: int = 0,
    ) -> None:
        """Sends a command. On a memory-to-memory decoder, "stop" begins the drain.

        The options are for decoders with a video output. "start" takes `speed` and `mute_audio`;
        "stop" takes `to_black`, `immediately` and the `pts` to stop at; "pause" takes `to_black`.
        """
        request = new("v4l2_decoder_cmd", cmd=member(CodecCommand, command))
        if request.cmd == CodecCommand.START:
            if not isinstance(speed, numbers.Real) or not abs(speed) < 1e6:
                raise FormatError(f"speed must be a multiple of normal speed, not {speed!r}.")
            request.start.speed = 0 if speed == 1 else round(speed * _NORMAL_SPEED)
            request.flags = _MUTE_AUDIO if mute_audio else 0
        elif request.cmd == CodecCommand.STOP:
            fill(request.stop, pts=pts)
            request.flags = (_TO_BLACK if to_black else 0) | (_IMMEDIATELY if immediately else 0)
        elif request.cmd == CodecCommand.PAUSE:
            request.flags = _TO_BLACK if to_black else 0
        self._node.ioctl("VIDIOC_DECODER_CMD", request)

    def try_decoder_command(self, command: CodecCommand | str) -> bool:
        """Whether the driver has this command. It changes nothing."""
        request = new("v4l2_decoder_cmd", cmd=member(CodecCommand, command))
        return self._accepts("VIDIOC_TRY_DECODER_CMD", request)

    def _accepts(self, call: str, request: Any) -> bool:
        return self._node.ioctl(call, request, allow=(errno.EINVAL, errno.ENOTTY)) >= 0


def _for_encoder(command: CodecCommand | str, at_gop_end: bool) -> Any:
    flags = _STOP_AT_GOP_END if at_gop_end else 0
    return new("v4l2_encoder_cmd", cmd=member(CodecCommand, command), flags=flags)

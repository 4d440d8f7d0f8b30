"""Video and audio inputs and outputs."""

import enum
import errno
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.enums import OpenEnum
from ..._kernel.handle import Handle, entries, new
from ..._kernel.node import name_of
from ..._native._device import ffi, lib
from .standards import Standard


class InputType(OpenEnum):
    """`V4L2_INPUT_TYPE_*`. `CAMERA` stands for every input that is no tuner: HDMI too."""

    TUNER = 1
    CAMERA = 2
    TOUCH = 3


class OutputType(OpenEnum):
    """`V4L2_OUTPUT_TYPE_*`. `ANALOG` stands for every output that is no modulator: HDMI too."""

    MODULATOR = 1
    ANALOG = 2
    ANALOGVGAOVERLAY = 3


class InputStatus(enum.IntFlag):
    """`V4L2_IN_ST_*`. No flag means that all is well."""

    NO_POWER = 0x1
    NO_SIGNAL = 0x2
    NO_COLOR = 0x4
    HFLIP = 0x10
    VFLIP = 0x20
    NO_H_LOCK = 0x100
    COLOR_KILL = 0x200
    NO_V_LOCK = 0x400
    NO_STD_LOCK = 0x800
    NO_SYNC = 0x1_0000
    NO_EQU = 0x2_0000
    NO_CARRIER = 0x4_0000
    MACROVISION = 0x100_0000
    NO_ACCESS = 0x200_0000
    VTR = 0x400_0000


class ConnectorCapability(enum.IntFlag):
    """What can be set on an input or output (`V4L2_IN_CAP_*`, `V4L2_OUT_CAP_*`)."""

    DV_TIMINGS = 0x2
    STD = 0x4
    NATIVE_SIZE = 0x8


@dataclass(frozen=True)
class Input:
    """`audio` and `tuner` are indices. `status` is valid only for the input that is selected."""

    index: int
    name: str
    type: InputType
    status: InputStatus
    capabilities: ConnectorCapability
    standards: Standard
    audio: tuple[int, ...]
    tuner: int | None


@dataclass(frozen=True)
class Output:
    """`audio` and `modulator` are indices."""

    index: int
    name: str
    type: OutputType
    capabilities: ConnectorCapability
    standards: Standard
    audio: tuple[int, ...]
    modulator: int | None


@dataclass(frozen=True)
class AudioInput:
    """AVL is automatic volume levelling."""

    index: int
    name: str
    stereo: bool
    has_avl: bool
    avl: bool


@dataclass(frozen=True)
class AudioOutput:
    index: int
    name: str


_Connector = TypeVar("_Connector", Input, Output, AudioInput, AudioOutput)


def _shared(struct: Any) -> dict[str, Any]:
    return {
        "index": struct.index,
        "name": name_of(struct.name),
        "capabilities": ConnectorCapability(struct.capabilities),
        "standards": Standard(struct.std),
        "audio": tuple(bit for bit in range(32) if struct.audioset >> bit & 1),
    }


def _input(struct: Any) -> Input:
    kind = InputType(struct.type)
    tuner = struct.tuner if kind == InputType.TUNER else None
    return Input(type=kind, status=InputStatus(struct.status), tuner=tuner, **_shared(struct))


def _output(struct: Any) -> Output:
    kind = OutputType(struct.type)
    modulator = struct.modulator if kind == OutputType.MODULATOR else None
    return Output(type=kind, modulator=modulator, **_shared(struct))


def _audio_input(struct: Any) -> AudioInput:
    return AudioInput(
        struct.index,
        name_of(struct.name),
        stereo=bool(struct.capability & lib.V4L2_AUDCAP_STEREO),
        has_avl=bool(struct.capability & lib.V4L2_AUDCAP_AVL),
        avl=bool(struct.mode & lib.V4L2_AUDMODE_AVL),
    )


def _audio_output(struct: Any) -> AudioOutput:
    return AudioOutput(struct.index, name_of(struct.name))


class ConnectorCalls(Handle):
    """To select one, assign the object, its index, its name, or a start of its name."""

    @property
    def inputs(self) -> list[Input]:
        return list(map(_input, entries(self._node, "VIDIOC_ENUMINPUT", "v4l2_input")))

    @property
    def input(self) -> Input:
        """The selected input, with its present status. Selecting one may change the format."""
        struct = new("v4l2_input", index=self._selected("VIDIOC_G_INPUT"))
        self._node.ioctl("VIDIOC_ENUMINPUT", struct)
        return _input(struct)

    @input.setter
    def input(self, wanted: Input | int | str) -> None:
        index = self._choose(self.inputs, wanted, "input", "VIDIOC_S_INPUT").index
        self._node.ioctl("VIDIOC_S_INPUT", ffi.new("int *", index))

    @property
    def outputs(self) -> list[Output]:
        return list(map(_output, entries(self._node, "VIDIOC_ENUMOUTPUT", "v4l2_output")))

    @property
    def output(self) -> Output:
        """The selected output. Selecting one may change the format."""
        struct = new("v4l2_output", index=self._selected("VIDIOC_G_OUTPUT"))
        self._node.ioctl("VIDIOC_ENUMOUTPUT", struct)
        return _output(struct)

    @output.setter
    def output(self, wanted: Output | int | str) -> None:
        index = self._choose(self.outputs, wanted, "output", "VIDIOC_S_OUTPUT").index
        self._node.ioctl("VIDIOC_S_OUTPUT", ffi.new("int *", index))

    @property
    def audio_inputs(self) -> list[AudioInput]:
        return list(map(_audio_input, entries(self._node, "VIDIOC_ENUMAUDIO", "v4l2_audio")))

    @property
    def audio_input(self) -> AudioInput | None:
        """The selected audio input, or None if the video input has none.

        Assign `dataclasses.replace(it, avl=True)` to switch volume levelling on.
        """
        struct = new("v4l2_audio")
        missing = self._node.ioctl("VIDIOC_G_AUDIO", struct, allow=(errno.EINVAL,)) < 0
        return None if missing else _audio_input(struct)

    @audio_input.setter
    def audio_input(self, wanted: AudioInput | int | str) -> None:
        found = self._choose(self.audio_inputs, wanted, "audio input", "VIDIOC_S_AUDIO")
        avl = wanted.avl if isinstance(wanted, AudioInput) else found.avl
        struct = new("v4l2_audio", index=found.index, mode=lib.V4L2_AUDMODE_AVL if avl else 0)
        self._select_audio("VIDIOC_S_AUDIO", struct, found.name)

    @property
    def audio_outputs(self) -> list[AudioOutput]:
        return list(map(_audio_output, entries(self._node, "VIDIOC_ENUMAUDOUT", "v4l2_audioout")))

    @property
    def audio_output(self) -> AudioOutput | None:
        """The selected audio output, or None if the video output has none."""
        struct = new("v4l2_audioout")
        missing = self._node.ioctl("VIDIOC_G_AUDOUT", struct, allow=(errno.EINVAL,)) < 0
        return None if missing else _audio_output(struct)

    @audio_output.setter
    def audio_output(self, wanted: AudioOutput | int | str) -> None:
        found = self._choose(self.audio_outputs, wanted, "audio output", "VIDIOC_S_AUDOUT")
        self._select_audio("VIDIOC_S_AUDOUT", new("v4l2_audioout", index=found.index), found.name)

    def _selected(self, request: str) -> int:
        index = ffi.new("unsigned *")
        self._node.ioctl(request, index)
        return int(index[0])

    def _select_audio(self, request: str, struct: Any, name: str) -> None:
        if self._node.ioctl(request, struct, allow=(errno.EINVAL,)) < 0:
            raise DeviceError(
                f"{request} failed on {self.path}: {name} does not go with the selected video "
                "connector. Its `audio` lists those that do.",
                errno.EINVAL,
            )

    def _choose(
        self, known: Sequence[_Connector], wanted: _Connector | int | str, what: str, request: str
    ) -> _Connector:
        if not known:
            raise Unsupported(f"{request} failed on {self.path}: it has no {what}s.")
        if isinstance(wanted, str):
            found = [each for each in known if each.name.lower() == wanted.lower()]
            found = found or [
                each for each in known if each.name.lower().startswith(wanted.lower())
            ]
        else:
            index = wanted.index if isinstance(wanted, type(known[0])) else wanted
            found = [each for each in known if each.index == index]
        if len(found) != 1:
            names = ", ".join(f"{each.index} ({each.name})" for each in known)
            problem = "more than one" if found else "no"
            raise FormatError(f"{self.path} has {problem} {what} {wanted!r}. It has: {names}.")
        return found[0]

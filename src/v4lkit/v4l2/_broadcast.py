"""A `Device`'s way to its tuners, RDS and VBI. Their packages load on first use."""

from functools import cached_property

from .._errors import Unsupported
from .._kernel.handle import entries
from . import radio, vbi
from ._controls.mapping import ControlCalls
from ._streaming.stream import StreamCalls


class BroadcastCalls(ControlCalls, StreamCalls):
    @property
    def tuners(self) -> "tuple[radio.Tuner, ...]":
        """The receivers. A node without any gives none."""
        found = entries(self._node, "VIDIOC_G_TUNER", "v4l2_tuner")
        return tuple(radio.Tuner(self._node, entry) for entry in found)

    @property
    def modulators(self) -> "tuple[radio.Modulator, ...]":
        """The transmitters. A node without any gives none."""
        found = entries(self._node, "VIDIOC_G_MODULATOR", "v4l2_modulator")
        return tuple(radio.Modulator(self._node, entry) for entry in found)

    @cached_property
    def rds(self) -> "radio.Rds":
        """Raises Unsupported if no tuner or modulator has RDS."""
        parts: list[radio.Tuner | radio.Modulator] = [*self.tuners, *self.modulators]
        for part in parts:
            if radio.TunerCapability.RDS in part.capabilities:
                return radio.Rds(self._node, part, self.controls)
        raise Unsupported(
            f"{self.path} has no RDS: neither VIDIOC_G_TUNER nor VIDIOC_G_MODULATOR reports it."
        )

    @property
    def vbi(self) -> "vbi.Vbi":
        """Raw and sliced VBI: captions, teletext, WSS and VPS."""
        return vbi.Vbi(self)

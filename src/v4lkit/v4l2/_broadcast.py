"""A `Device`'s way to its tuners, RDS and VBI. Their packages load on first use."""

from functools import cached_property
from typing import TYPE_CHECKING

from .._errors import Unsupported
from .._kernel.handle import entries
from ._controls.mapping import ControlCalls
from ._streaming.stream import StreamCalls

if TYPE_CHECKING:
    from .radio import Modulator, Rds, Tuner
    from .vbi import Vbi


class BroadcastCalls(ControlCalls, StreamCalls):
    @property
    def tuners(self) -> "tuple[Tuner, ...]":
        """The receivers. A node without any gives none."""
        from .radio import Tuner

        found = entries(self._node, "VIDIOC_G_TUNER", "v4l2_tuner")
        return tuple(Tuner(self._node, entry) for entry in found)

    @property
    def modulators(self) -> "tuple[Modulator, ...]":
        """The transmitters. A node without any gives none."""
        from .radio import Modulator

        found = entries(self._node, "VIDIOC_G_MODULATOR", "v4l2_modulator")
        return tuple(Modulator(self._node, entry) for entry in found)

    @cached_property
    def rds(self) -> "Rds":
        """Raises Unsupported if no tuner or modulator has RDS."""
        from .radio import Rds, TunerCapability

        radios: list[Tuner | Modulator] = [*self.tuners, *self.modulators]
        for radio in radios:
            if TunerCapability.RDS in radio.capabilities:
                return Rds(self._node, radio, self.controls)
        raise Unsupported(
            f"{self.path} has no RDS: neither VIDIOC_G_TUNER nor VIDIOC_G_MODULATOR reports it."
        )

    @property
    def vbi(self) -> "Vbi":
        """Raw and sliced VBI: captions, teletext, WSS and VPS."""
        from .vbi import Vbi

        return Vbi(self)

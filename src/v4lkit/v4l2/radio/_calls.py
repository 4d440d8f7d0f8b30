"""The tuners, modulators and RDS of a `Device`."""

from functools import cached_property

from ..._errors import Unsupported
from ..._handle import entries
from .._controls._mapping import ControlCalls
from ._rds import Rds
from ._tunable import Modulator, Tunable, TunerCapability
from ._tuner import Tuner


class RadioCalls(ControlCalls):
    @property
    def tuners(self) -> tuple[Tuner, ...]:
        """The receivers. A node without any gives none."""
        found = entries(self._node, "VIDIOC_G_TUNER", "v4l2_tuner")
        return tuple(Tuner(self._node, entry) for entry in found)

    @property
    def modulators(self) -> tuple[Modulator, ...]:
        """The transmitters. A node without any gives none."""
        found = entries(self._node, "VIDIOC_G_MODULATOR", "v4l2_modulator")
        return tuple(Modulator(self._node, entry) for entry in found)

    @cached_property
    def rds(self) -> Rds:
        """Raises Unsupported if no tuner or modulator has RDS."""
        radios: list[Tunable] = [*self.tuners, *self.modulators]
        for radio in radios:
            if TunerCapability.RDS in radio.capabilities:
                return Rds(self._node, radio, self.controls)
        raise Unsupported(
            f"{self.path} has no RDS: neither VIDIOC_G_TUNER nor VIDIOC_G_MODULATOR reports it."
        )

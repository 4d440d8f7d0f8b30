"""What a dish's LNB and switches must be told for a transponder. Pure arithmetic."""

from dataclasses import dataclass

from .._errors import FormatError
from .._text import printable, suggestion
from ._enums import Polarization
from ._tuning import megahertz

_MHZ = 1_000_000
# LNBs pass a little more than their nominal band, and transponder lists rely on it.
_MARGIN = 100 * _MHZ
_BELOW_EVERY_DOWNLINK = 3000 * _MHZ


@dataclass(frozen=True)
class LnbBand:
    """Downlink frequencies from `low` to `high`, and the oscillator for them, in hertz.

    `tone` tells whether the 22 kHz tone selects the band. A band-stacked LNB sends each
    polarization on a band of its own.
    """

    low: int
    high: int
    oscillator: int
    tone: bool = False
    polarization: Polarization | None = None


@dataclass(frozen=True)
class LnbSetting:
    """The frequency on the cable in hertz, the supply in volts, and the 22 kHz tone."""

    frequency: int
    voltage: int
    tone: bool
    oscillator: int

    def switch_command(self, port: int) -> bytes:
        """The DiSEqC 1.0 message that picks port 0 to 3 of a committed switch."""
        if port not in range(4):
            raise FormatError(f"A DiSEqC 1.0 switch has ports 0 to 3, not {printable(port)}.")
        return bytes([0xE0, 0x10, 0x38, 0xF0 | port << 2 | (self.voltage == 18) << 1 | self.tone])


def _needs_18_volts(polarization: Polarization | None) -> bool:
    return polarization in (Polarization.HORIZONTAL, Polarization.LEFT)


@dataclass(frozen=True)
class Lnb:
    """The converter on a dish. `Lnb.find` knows the common ones by their dvbv5 names."""

    name: str
    bands: tuple[LnbBand, ...]

    @staticmethod
    def find(name: str) -> "Lnb":
        if name.upper() not in _KNOWN:
            advice = suggestion(name, _KNOWN) or f" Known: {', '.join(_KNOWN)}."
            raise FormatError(f"There is no LNB called '{printable(name)}'.{advice}")
        return _KNOWN[name.upper()]

    def setting(self, frequency: float, polarization: Polarization | None = None) -> LnbSetting:
        """How to receive the downlink `frequency`, in hertz."""
        horizontal = _needs_18_volts(polarization)

        def distance(band: LnbBand) -> float:
            return max(band.low - frequency, frequency - band.high + 1, 0)

        usable = [
            band
            for band in self.bands
            if distance(band) <= _MARGIN
            and (band.polarization is None or _needs_18_volts(band.polarization) == horizontal)
        ]
        if not usable:
            spans = ", ".join(f"{megahertz(b.low)} to {megahertz(b.high)}" for b in self.bands)
            raise FormatError(
                f"The LNB {printable(self.name)} cannot receive {megahertz(frequency)}: "
                f"it covers {spans}. Name the LNB that is on the dish."
            )
        band = min(usable, key=distance)
        voltage = 18 if horizontal or band.polarization is not None else 13
        on_cable = abs(round(frequency) - band.oscillator)
        return LnbSetting(on_cable, voltage, band.tone, band.oscillator)


def usual_lnb(frequency: int) -> Lnb:
    """The LNB most likely to be there when none is named."""
    if frequency < _BELOW_EVERY_DOWNLINK:
        return Lnb("none", (LnbBand(0, _BELOW_EVERY_DOWNLINK, 0),))
    return _KNOWN["C-BAND" if frequency < 5000 * _MHZ else "UNIVERSAL"]


def _band(
    low: int, high: int, oscillator: int, tone: bool = False, only: Polarization | None = None
) -> LnbBand:
    return LnbBand(low * _MHZ, high * _MHZ, oscillator * _MHZ, tone, only)


_H, _V = Polarization.HORIZONTAL, Polarization.VERTICAL
_UNIVERSAL = (_band(10700, 11700, 9750), _band(11700, 12750, 10600, tone=True))
_KNOWN = {
    name: Lnb(name, bands)
    for name, bands in {
        "UNIVERSAL": _UNIVERSAL,
        "EXTENDED": _UNIVERSAL,
        "ENHANCED": (_band(10700, 11700, 9750),),
        "STANDARD": (_band(10945, 11450, 10000),),
        "DBS": (_band(12200, 12700, 11250),),
        "L10700": (_band(11750, 12750, 10700),),
        "L10750": (_band(11700, 12200, 10750),),
        "L11300": (_band(12250, 12750, 11300),),
        "110BS": (_band(11710, 12751, 10678),),
        "C-BAND": (_band(3400, 4200, 5150),),
        "C-MULT": (_band(3700, 4200, 5150, only=_V), _band(3700, 4200, 5750, only=_H)),
        "DISHPRO": (_band(12200, 12700, 11250, only=_V), _band(12200, 12700, 14350, only=_H)),
    }.items()
}

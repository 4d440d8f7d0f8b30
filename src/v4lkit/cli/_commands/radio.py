"""`v4lkit radio`: tune, scan and show RDS."""

import argparse
import dataclasses
import json
from contextlib import suppress
from typing import Any

from ..._errors import DeviceError, FormatError, Timeout, Unsupported
from ..._kernel.enums import flag_names
from ..._text import printable
from ...v4l2 import Device
from ...v4l2._internal import frequency_text, tune_unchecked
from ...v4l2.radio import Modulator, RdsInfo, Subchannel, Tuner, TunerCapability
from .._shared.output import print_json, print_table
from .._shared.quantities import frequency, seconds

EXAMPLES = """\
  v4lkit radio
  v4lkit radio 94.5 --rds
  v4lkit radio --scan --rds
  v4lkit radio -d /dev/radio1 810k"""

# A station sends its name at least once a second.
_NAME_TIMEOUT = 3.0


def _radio_frequency(text: str) -> float:
    """A bare number is megahertz if that would be FM or TV, and otherwise kilohertz or hertz."""
    plain = frequency(text)
    return frequency(text, 1e6 if plain < 148 else 1e3 if plain < 148_000 else 1)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("frequency", nargs="?", type=_radio_frequency, help="tune to this: 94.5, 94.5M, 810k")
    add("-d", "--device", default="/dev/radio0", help="default: /dev/radio0")
    add("--mode", help="mono or stereo; for TV also lang1, lang2, lang1_lang2 or sap")
    search = parser.add_mutually_exclusive_group()
    search.add_argument("--seek", choices=("up", "down"), help="go to the next station")
    search.add_argument("--scan", action="store_true", help="list the stations in the band")
    add("--step", type=frequency, help="scan in steps of this size, such as 100k")
    add("--rds", action="store_true", help="show RDS as it comes; with --scan, names")
    add("--rbds", action="store_true", help="use North America's names for program types")
    add("-t", "--seconds", type=seconds, help="how long to show RDS; default: until Ctrl-C")
    add("--json", action="store_true", help="print JSON; for RDS, an object on each line")


def run(args: argparse.Namespace) -> int:
    with Device(f"/dev/radio{args.device}" if args.device.isdigit() else args.device) as device:
        radios: list[Tuner | Modulator] = [*device.tuners, *device.modulators]
        if not radios:
            raise Unsupported(f"{device.path} has no tuner: `v4lkit list` shows the radio devices.")
        radio = radios[0]
        if isinstance(radio, Modulator) and (args.mode or args.seek or args.scan or args.rds):
            raise FormatError(f"{device.path} is a transmitter: give it only a frequency.")
        if args.rds:
            device.rds.rbds = args.rbds
        if args.frequency is not None:
            radio.frequency = args.frequency
        if isinstance(radio, Tuner):
            if args.mode:
                radio.audio_mode = args.mode
            if args.seek and radio.seek(up=args.seek == "up") is None:
                raise DeviceError(f"{device.path} found no station {args.seek} the band.")
            if args.scan:
                _scan(device, radio, args)
                return 0
        if not (args.rds and args.json):
            _show(radio, args.json)
        if args.rds:
            _follow_rds(device, args)
    return 0


def _show(radio: Tuner | Modulator, as_json: bool) -> None:
    report: dict[str, Any] = {"name": radio.name, "frequency": radio.frequency}
    if isinstance(radio, Tuner):
        report |= {"signal": radio.signal, "audio_mode": radio.audio_mode.name.lower()}
    report["subchannels"] = flag_names(radio.subchannels)
    report["capabilities"] = flag_names(radio.capabilities)
    if as_json:
        bands = [{"low": b.low, "high": b.high, "modulation": b.modulation} for b in radio.bands]
        print_json({**report, "bands": bands})
        return
    report["bands"] = [str(band) for band in radio.bands]
    rows = [(name.replace("_", " "), _text(name, value)) for name, value in report.items()]
    print_table(rows[0], rows[1:])


def _text(name: str, value: Any) -> str:
    if name == "alternative_frequencies":
        return ", ".join(map(frequency_text, value))
    if name == "frequency":
        return frequency_text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(value)
    return format(value, {"signal": ".0%", "pi": "04X"}.get(name, ""))


def _scan(device: Device, tuner: Tuner, args: argparse.Namespace) -> None:
    reports = []
    before = tuner.frequency
    has_rds = any(before in b and TunerCapability.RDS in b.capabilities for b in tuner.bands)
    try:
        for station in tuner.scan(step=args.step):
            report = {**vars(station), "subchannels": flag_names(station.subchannels), "ps": None}
            if args.rds and (has_rds or Subchannel.RDS in station.subchannels):
                tuner.frequency = station.frequency
                with suppress(Timeout):
                    report["ps"] = device.rds.read(timeout=_NAME_TIMEOUT).ps
            reports.append(report)
    finally:
        tune_unchecked(tuner, before)
    if args.json:
        print_json(reports)
    elif reports:
        rows = [
            ["" if value is None else _text(name, value) for name, value in each.items()]
            for each in reports
        ]
        print_table(("Frequency", "Signal", "Carries", "Name" if args.rds else ""), rows)
    else:
        print("No stations.")


def _follow_rds(device: Device, args: argparse.Namespace) -> None:
    shown = RdsInfo()
    for info in device.rds.updates(args.seconds):
        values = dataclasses.asdict(info)
        if args.json:
            clock = info.clock and info.clock.isoformat()
            print(json.dumps({**values, "clock": clock}), flush=True)
        for name, value in () if args.json else values.items():
            if value not in (None, (), getattr(shown, name)):
                print(printable(f"{name.replace('_', ' ')}: {_text(name, value)}"), flush=True)
        shown = info
    if shown == RdsInfo():
        raise Timeout(f"No RDS came from {device.path} in {args.seconds:g} s.")

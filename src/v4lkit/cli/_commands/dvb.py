"""`v4lkit dvb`: inspect, scan and record digital TV."""

import argparse
import dataclasses
import os
import re
import sys
from typing import Any

from ... import dvb
from ..._errors import DeviceError, FormatError
from ..._kernel.enums import flag_names
from ..._text import printable
from ...dvb._internal import megahertz
from .._shared.output import print_json, print_table
from .._shared.quantities import frequency, seconds

EXAMPLES = """\
  v4lkit dvb info
  v4lkit dvb info recording.ts
  v4lkit dvb scan /usr/share/dvb/dvb-t/uk-CrystalPalace -o channels.conf
  v4lkit dvb scan --system DVB-C --frequency 474M --symbol-rate 6900k -o channels.conf
  v4lkit dvb record "BBC ONE" -c channels.conf --seconds 60 -o news.ts"""


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    info = actions.add_parser("info", help="show the adapters, or the services in a recording")
    info.add_argument("file", nargs="?", help="a transport stream, or - for standard input")
    info.add_argument("-a", "--adapter", type=int, metavar="N", help="show only this adapter")
    info.add_argument("--json", action="store_true", help="print JSON")
    info.set_defaults(action=_info)

    scan = actions.add_parser("scan", help="find the channels")
    scan.add_argument("list", nargs="?", help="multiplexes to start from, in the dvbv5 format")
    scan.add_argument("-o", "--output", metavar="FILE", help="write the channel list here")
    scan.add_argument("--no-nit", action="store_true", help="try only the multiplexes given")
    scan.add_argument("--json", action="store_true", help="print JSON")
    _add_receiver_options(scan)
    scan.set_defaults(action=_scan)

    record = actions.add_parser("record", help="record a channel or a multiplex")
    record.add_argument("channel", nargs="?", help="a name or a number from the channel list")
    record.add_argument("-c", "--channels", dest="list", metavar="FILE", help="the channel list")
    record.add_argument("-o", "--output", required=True, metavar="FILE", help="or - for a pipe")
    record.add_argument("-t", "--seconds", type=seconds, help="default: until Ctrl-C")
    record.add_argument("--service", type=int, metavar="ID", help="0 is the whole multiplex")
    _add_receiver_options(record)
    record.set_defaults(action=_record)


def _add_receiver_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="of names in a list that is not UTF-8")
    group = parser.add_argument_group("receiver")
    group.add_argument("-a", "--adapter", type=int, default=0, metavar="N", help="default: 0")
    group.add_argument("--frontend", type=int, default=0, metavar="N", help="default: 0")
    group.add_argument("--demux", type=int, metavar="N", help="default: the frontend's")
    group.add_argument("--lnb", help="default: UNIVERSAL, or C-BAND below 5 GHz")
    group.add_argument("--satellite", type=int, metavar="PORT", help="of a DiSEqC switch, 0 to 3")
    group.add_argument("--timeout", type=seconds, default=5.0, help="for lock; default: 5 s")
    group = parser.add_argument_group("a multiplex, in place of a list")
    group.add_argument("--system", help="DVB-T, DVB-T2, DVB-C, DVB-S, DVB-S2, ATSC, ISDB-T, ...")
    group.add_argument("--frequency", type=frequency, help="such as 474M or 11.362G")
    group.add_argument("--bandwidth", type=frequency, help="such as 8M")
    group.add_argument("--symbol-rate", type=frequency, help="such as 6900k")
    group.add_argument("--modulation", help="such as QAM/256")
    group.add_argument("--polarization", help="H, V, L or R")
    group.add_argument("--stream-id", type=int, metavar="ID", help="a PLP or an input stream")


def run(args: argparse.Namespace) -> int:
    status: int = args.action(args)
    return status


def _say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def _info(args: argparse.Namespace) -> int:
    if args.file is not None:
        node = re.fullmatch(r"/dev/dvb/adapter([0-9]+)(/frontend.*)?", os.path.realpath(args.file))
        if not node:
            return _file_info(args)
        args.adapter = int(node[1])
    adapters = [each for each in dvb.adapters() if args.adapter in (None, each.number)]
    if args.adapter is not None and not adapters:
        raise DeviceError(f"There is no adapter {args.adapter}: `v4lkit dvb info` lists them.")
    reports = [_frontend_report(each, path) for each in adapters for path in each.frontends]
    if args.json:
        print_json(reports)
    elif not reports:
        print("No digital TV adapters: /dev/dvb has no frontend.")
    for report in () if args.json else reports:
        rows = [(key.replace("_", " "), _shown(key, value)) for key, value in report.items()]
        print_table(rows[0], [row for row in rows[1:] if row[1]])
    return int(any("error" in report for report in reports))


def _frontend_report(adapter: dvb.Adapter, path: os.PathLike[str]) -> dict[str, Any]:
    report: dict[str, Any] = {"frontend": os.fspath(path), "nodes": list(adapter.nodes)}
    try:
        with dvb.Frontend(path, readonly=True) as frontend:
            info = frontend.info
            report |= {
                "name": info.name,
                "api_version": info.api_version,
                "systems": [str(each) for each in info.systems],
                "capabilities": flag_names(info.capabilities),
                "frequencies": [info.frequency_min, info.frequency_max],
                "symbol_rates": [info.symbol_rate_min, info.symbol_rate_max],
                "status": flag_names(frontend.status),
            }
            # An idle frontend keeps the tuning and the readings of its last use.
            if report["status"]:
                tuning = frontend.tuning
                report["tuning"] = tuning and _tuning_report(tuning)
                for name, measure in vars(frontend.statistics).items():
                    report[name] = measure and dataclasses.asdict(measure)
    except DeviceError as error:
        report["error"] = str(error)
    return report


def _tuning_report(tuning: dvb.Tuning) -> dict[str, int | str]:
    return {k: v if type(v) is int else str(v) for k, v in tuning.parameters.items()}


def _shown(key: str, value: Any) -> str:
    if key == "frequencies":
        return " to ".join(map(megahertz, value))
    if key == "symbol_rates":
        return f"{value[0]:,} to {value[1]:,} baud" if value[1] else ""
    if key == "tuning" and value:
        return " ".join(f"{name}={each}" for name, each in value.items())
    if isinstance(value, dict):
        return str(dvb.Measure(**value))
    if isinstance(value, list):
        return ", ".join(value) or "none"
    return str(value or "")


def _file_info(args: argparse.Namespace) -> int:
    multiplex = dvb.read_tables(sys.stdin.buffer if args.file == "-" else args.file)
    if not multiplex.pat:
        raise FormatError(f"{args.file} has transport packets, but no PAT to list its services.")
    if args.json:
        services = [dataclasses.asdict(each) for each in multiplex.services]
        for stream in (stream for service in services for stream in service["streams"]):
            del stream["descriptors"]
        print_json({"services": services, "stats": dataclasses.asdict(multiplex.stats)})
        return 0
    rows = [
        (each.service_id, each.name or "-", each.provider or "-", _streams(each))
        for each in multiplex.services
    ]
    print_table(("Service", "Name", "Provider", "Streams"), rows)
    _report_faults(multiplex.stats)
    return 0


def _streams(service: dvb.Service) -> str:
    described = (
        " ".join(filter(None, (f"{each.pid:#x}", each.codec or each.kind, each.language)))
        for each in service.streams
    )
    return ", ".join(described) + " (scrambled)" * service.scrambled


def _report_faults(stats: dvb.StreamStats) -> None:
    counts = {name: count for name, count in vars(stats).items() if count and name != "packets"}
    if counts:
        listed = ", ".join(f"{name.replace('_', ' ')}: {count:,}" for name, count in counts.items())
        _say(f"Faults in {stats.packets:,} packets: {listed}.")


def _channels(args: argparse.Namespace) -> list[dvb.Channel]:
    """What the list or the options give, with the options' dish."""
    names = ("bandwidth", "symbol_rate", "modulation", "polarization", "stream_id")
    parameters = {name: getattr(args, name) for name in names}
    given = [value is not None for value in (args.system, args.frequency, *parameters.values())]
    if args.list is not None and not any(given):
        channels = dvb.read_channels(args.list, encoding=args.encoding)
        if not channels:
            raise FormatError(f"{args.list} lists no channels.")
        if args.output and os.path.exists(args.output) and os.path.samefile(args.list, args.output):
            raise FormatError(f"{args.output} is the input, and will not be overwritten.")
    elif args.list is None and all(given[:2]):
        channels = [dvb.Channel("", dvb.Tuning(args.system, args.frequency, **parameters))]
    else:
        raise FormatError("Give either a list in the dvbv5 format, or --system and --frequency.")
    dish: dict[str, Any] = {
        "lnb": args.lnb and dvb.Lnb.find(args.lnb).name,
        "satellite": args.satellite,
    }
    dish = {name: value for name, value in dish.items() if value is not None}
    return [dataclasses.replace(each, **dish) for each in channels]


def _scan(args: argparse.Namespace) -> int:
    start = _channels(args)
    if args.output not in (None, "-") and not os.access(
        os.path.dirname(args.output) or ".", os.W_OK
    ):
        raise FormatError(f"Cannot write {args.output}: its folder is missing or read-only.")
    found: list[dvb.Channel] = []

    def progress(step: dvb.ScanStep) -> None:
        found.extend(step.channels)
        names = ", ".join(each.name for each in step.channels) or "no services"
        _say(f"{step.tuning}: {step.error or names}")

    status = 0
    with dvb.Frontend(args.adapter, args.frontend) as frontend:
        try:
            options = {"follow_nit": not args.no_nit, "lock_timeout": args.timeout}
            dvb.scan(frontend, start, demux=args.demux, progress=progress, **options)
        except KeyboardInterrupt:
            # What has been found is shown, but a partial list must not replace a whole one.
            status = 130
            if not found or (args.output and os.path.isfile(args.output)):
                raise
    if not found:
        raise DeviceError("The scan found no channel.")
    if args.output == "-":
        print(dvb.format_channels(found), end="")
        return status
    if args.output:
        dvb.write_channels(args.output, found)
    if args.json:
        print_json([{**vars(each), "tuning": _tuning_report(each.tuning)} for each in found])
    else:
        rows = [(c.channel_number or "-", c.name, c.service_id, c.tuning) for c in found]
        print_table(("Number", "Name", "Service", "Multiplex"), rows)
    return status


def _record(args: argparse.Namespace) -> int:
    if (args.channel is None) != (args.list is None):
        raise FormatError("A channel's name and its list (-c) go together.")
    channels = _channels(args)
    channel = channels[0] if args.channel is None else dvb.find_channel(channels, args.channel)
    if args.service is not None:
        channel = dataclasses.replace(channel, service_id=args.service)
    if args.output == "-" and sys.stdout.isatty():
        raise FormatError("A transport stream is not for a terminal: pipe it, or name a file.")
    latest: dict[str, dvb.Recording] = {}
    with dvb.Frontend(args.adapter, args.frontend) as frontend:
        try:
            dvb.record(
                frontend,
                channel,
                sys.stdout.buffer if args.output == "-" else args.output,
                seconds=args.seconds,
                demux=args.demux,
                timeout=args.timeout,
                progress=lambda recording: latest.update(recording=recording),
            )
        except KeyboardInterrupt:
            # That is how a recording with no set length ends.
            if not latest or args.seconds is not None:
                raise
        finally:
            for recording in latest.values():
                _say(f"Recorded {recording.nbytes:,} bytes to {args.output}.")
                _report_faults(recording.stats)
    return 0

"""`v4lkit rc`: list, keymap, watch and send."""

import argparse
import dataclasses
import json
from itertools import count
from pathlib import Path

from ... import rc
from ..._errors import FormatError
from ..._text import printable
from ...rc._internal import (
    decoder_name,
    message_for,
    parse_durations,
    parse_scancode,
    variant_for_sending,
)
from .._shared.arguments import positive
from .._shared.output import print_json, print_table
from .._shared.quantities import seconds

EXAMPLES = """\
  v4lkit rc list
  v4lkit rc keymap --load /lib/udev/rc_keymaps/hauppauge.toml
  v4lkit rc keymap --protocols nec --set 0x40bf=KEY_PLAY
  v4lkit rc keymap --toml > my-remote.toml
  v4lkit rc watch --scancodes
  v4lkit rc send nec:0x40bf
  v4lkit rc send --keymap my-remote.toml KEY_PLAY
  v4lkit rc send --pulses '+9000 -2250 +560'"""


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    listing, keymap, watch, send = (
        actions.add_parser(name, help=summary, description=summary.capitalize() + ".")
        for name, summary in (
            ("list", "list the receivers and transmitters"),
            ("keymap", "show or change a receiver's keymap and protocols"),
            ("watch", "print what a receiver receives"),
            ("send", "send scancodes, keys or pulses"),
        )
    )
    for each, action in ((listing, _list), (keymap, _keymap), (watch, _watch), (send, _send)):
        each.set_defaults(action=action)
        if each is not listing:
            each.add_argument("-d", "--device", help="rc0, /dev/lirc0, ... (default: the first)")
    listing.add_argument("--json", action="store_true", help="print JSON")

    start = keymap.add_mutually_exclusive_group()
    start.add_argument("--load", type=Path, metavar="FILE", help="replace the map with this file's")
    start.add_argument("--clear", action="store_true", help="remove every key")
    start.add_argument(
        "--check", type=Path, metavar="FILE", help="show a file's map; use no device"
    )
    keymap.add_argument(
        "--set", nargs="+", action="extend", default=[], metavar="SCANCODE=KEY",
        help="map these scancodes; leave out the key to remove one",
    )  # fmt: skip
    keymap.add_argument("--protocols", metavar="A,B", help="decode these; or 'all' or 'none'")
    shape = keymap.add_mutually_exclusive_group()
    shape.add_argument("--toml", action="store_true", help="print the map as a keymap file")
    shape.add_argument("--json", action="store_true", help="print the map as JSON")

    level = watch.add_mutually_exclusive_group()
    level.add_argument("--scancodes", action="store_true", help="messages, unmapped ones too")
    level.add_argument("--pulses", action="store_true", help="undecoded pulses and spaces")
    level.add_argument("--grab", action="store_true", help="keep the keys from other programs")
    watch.add_argument("-n", "--count", type=positive, help="stop after this many")
    watch.add_argument("--timeout", type=seconds, help="fail after this many silent seconds")
    watch.add_argument("--json", action="store_true", help="print a JSON object on each line")

    send.add_argument("messages", nargs="+", metavar="MESSAGE", help="PROTOCOL:SCANCODE")
    kind = send.add_mutually_exclusive_group()
    kind.add_argument("--keymap", type=Path, metavar="FILE", help="messages are keys of this map")
    kind.add_argument("--pulses", action="store_true", help="messages are like '+900 -450 +560'")
    send.add_argument("--carrier", type=int, metavar="HZ", help="for --pulses (default: 38000)")
    send.add_argument("--duty-cycle", type=int, metavar="PERCENT", help="of the carrier")
    send.add_argument("--emitter", type=int, action="append", help="use this one; counted from 1")
    send.add_argument("--gap", type=seconds, default=0.125, help="seconds between messages")


def run(args: argparse.Namespace) -> int:
    args.action(args)
    return 0


def _list(args: argparse.Namespace) -> None:
    found = rc.receivers()
    if args.json:
        facts = ("name", "description", "driver", "default_keymap", "input_path", "lirc_path")
        facts_and_protocols = (*facts, "protocols", "supported_protocols")
        print_json([{name: getattr(each, name) for name in facts_and_protocols} for each in found])
    elif not found:
        print("There are no remote-control devices.")
    else:
        rows = (
            (
                each.name,
                each.description,
                each.driver,
                " ".join(str(path) for path in (each.input_path, each.lirc_path) if path),
                " ".join(each.protocols) or "none",
                " ".join(p for p in each.supported_protocols if p not in each.protocols),
            )
            for each in found
        )
        print_table(("Name", "Description", "Driver", "Nodes", "Decodes", "Can also decode"), rows)


def _keymap(args: argparse.Namespace) -> None:
    changes = args.load or args.clear or args.set or args.protocols is not None
    if args.check:
        if changes:
            raise FormatError("--check changes nothing, so it takes no --set or --protocols.")
        keymap = rc.Keymap.load(args.check)
    else:
        receiver = rc.Receiver(args.device)
        if changes:
            receiver.load_keymap(_changed_keymap(receiver, args))
            if args.protocols == "none":
                receiver.protocols = ()
        keymap = receiver.keymap
    if args.toml:
        print(keymap.to_toml(), end="")
    elif args.json:
        keys = {hex(scancode): key for scancode, key in keymap.items()}
        print_json({"protocols": keymap.protocols, "keys": keys})
    else:
        if not changes:
            print_table(("Scancode", "Key"), ((f"{c:#06x}", key) for c, key in keymap.items()))
        protocols = printable(", ".join(keymap.protocols)) or "none"
        print(f"Scancodes: {len(keymap)}. Protocols: {protocols}.")


def _changed_keymap(receiver: rc.Receiver, args: argparse.Namespace) -> rc.Keymap:
    """All the options as one keymap, so that the device changes once or not at all."""
    if args.load:
        start = rc.Keymap.load(args.load)
    else:
        start = rc.Keymap(None if args.clear else receiver.keymap)
    keys = dict(start)
    for pair in ",".join(args.set).split(",") if args.set else ():
        scancode, equals, key = pair.partition("=")
        if not equals:
            raise FormatError(f"{pair!r} is not a pair such as 0x1e35=KEY_PLAY.")
        keys[parse_scancode(scancode)] = key or "KEY_RESERVED"
    if args.protocols is None:
        return rc.Keymap(keys, start.protocols)
    named = {"all": receiver.supported_protocols, "none": ()}
    protocols = named.get(args.protocols, args.protocols.split(","))
    return rc.Keymap(keys, [decoder_name(receiver, name) for name in protocols])


def _watch(args: argparse.Namespace) -> None:
    receiver = rc.Receiver(args.device)
    reader: rc.PulseReader | rc.ScancodeReader | rc.KeyReader
    if args.pulses:
        reader = receiver.pulses()
    else:
        reader = receiver.scancodes() if args.scancodes else receiver.keys(grab=args.grab)
    with reader:
        for _ in count() if args.count is None else range(args.count):
            event = reader.read(args.timeout)
            print(json.dumps(dataclasses.asdict(event)) if args.json else _line(event), flush=True)


def _line(event: rc.KeyEvent | rc.ScancodeEvent | rc.Signal) -> str:
    if isinstance(event, rc.KeyEvent):
        scancode = "" if event.scancode is None else f" {event.scancode:#x}"
        return f"{event.timestamp:.3f} {event.key} {event.action}{scancode}"
    if isinstance(event, rc.ScancodeEvent):
        marks = " repeat" * event.repeat + " toggle" * event.toggle
        message = f"{event.protocol}:{event.scancode:#x}"
        return f"{event.timestamp:.3f} {message} {event.key or 'unmapped'}{marks}"
    return f"{event}{' # overflowed' * event.overflowed}"


def _send(args: argparse.Namespace) -> None:
    if args.carrier is not None and not args.pulses:
        raise FormatError("--carrier goes with --pulses: a protocol has its own carrier.")
    # A mistake in any message stops the command before the first is sent.
    if args.keymap:
        keymap = rc.Keymap.load(args.keymap, any_names=True)
        for key in args.messages:
            message_for(keymap, key)
    elif args.pulses:
        signals = [parse_durations(text) for text in args.messages]
    else:
        scancodes = [_protocol_and_scancode(text) for text in args.messages]
    with rc.Transmitter(
        args.device, gap=args.gap, duty_cycle=args.duty_cycle, emitters=args.emitter
    ) as sender:
        for index, text in enumerate(args.messages):
            if args.keymap:
                sender.send_key(keymap, text)
            elif args.pulses:
                sender.send_pulses(signals[index], carrier=args.carrier)
            else:
                sender.send(*scancodes[index])


def _protocol_and_scancode(text: str) -> tuple[str, int]:
    protocol, colon, number = text.partition(":")
    if not colon:
        raise FormatError(f"{text!r} is not like nec:0x40bf. For keys, add --keymap FILE.")
    variant_for_sending(protocol, parse_scancode(number))
    return protocol, parse_scancode(number)

"""Channels, and lists of them in the dvbv5 format of dvbv5-scan and dtv-scan-tables."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import _textfile
from .._errors import FormatError
from .._text import printable, suggestion
from ._enums import DeliverySystem, Modulation
from ._tuning import KINDS, U32_MAX, Tuning, checked, gold_code, property_name

_MOST_BYTES = 16 << 20


@dataclass(frozen=True)
class Channel:
    """A service and how to tune to it. Without `service_id` it is a whole multiplex.

    `other_pids` is by stream type, `satellite` is the port of a DiSEqC switch, and `diseqc_wait`
    is in milliseconds. `extra` keeps a file's other keys, so that they are written back.
    """

    name: str
    tuning: Tuning
    service_id: int | None = None
    network_id: int | None = None
    transport_id: int | None = None
    channel_number: str | None = None
    video_pids: tuple[int, ...] = ()
    audio_pids: tuple[int, ...] = ()
    other_pids: Mapping[int, tuple[int, ...]] = field(default_factory=dict, hash=False)
    lnb: str | None = None
    satellite: int | None = None
    diseqc_wait: int | None = None
    extra: Mapping[str, str] = field(default_factory=dict, hash=False)


_TEXTS = {"VCHANNEL": "channel_number", "LNB": "lnb"}
_NUMBERS = {
    "SERVICE_ID": "service_id",
    "NETWORK_ID": "network_id",
    "TRANSPORT_ID": "transport_id",
    "SAT_NUMBER": "satellite",
    "DISEQC_WAIT": "diseqc_wait",
}
_PID_LISTS = {"VIDEO_PID": "video_pids", "AUDIO_PID": "audio_pids"}
_PARAMETERS = {property_name(name): name for name in KINDS}
# The dvbv5 tools know these two only by number.
_INTERLEAVINGS = {"0": "NONE", "1": "AUTO"}
_KEPT_QUIETLY = ("COUNTRY", "PLS_CODE", "PLS_MODE")
_CABLE_QAM = (Modulation.QAM_64, Modulation.QAM_256)
_OTHER_PIDS = re.compile(r"PID_([0-9A-F]{2})")
_SETTING = re.compile(r"([A-Za-z][A-Za-z0-9_]{0,63})\s*=(.*)")

_Settings = dict[str, tuple[int, str]]


def read_channels(path: str | os.PathLike[str], *, encoding: str | None = None) -> list[Channel]:
    """The channels in a dvbv5 file.

    Names that are not UTF-8 or UTF-16 are read in `encoding`, or as Windows-1252 with a warning.
    """
    data = _textfile.read_bytes(path, _MOST_BYTES)
    try:
        "".encode(encoding or "utf-8")
    except LookupError:
        raise FormatError(f"There is no text encoding called {encoding!r}.") from None
    text = _textfile.decode(data)
    if "\ufffd" in text and b"\0" not in data:
        # Lists are pasted together from many sources, so each line may have its own encoding.
        lines = data.splitlines()
        decoded = [_textfile.decode(line, encoding or "cp1252") for line in lines]
        text = "\n".join(decoded)
        for line, read in zip(lines, decoded, strict=True):
            if not encoding and read.lstrip().startswith("[") and read != _textfile.decode(line):
                warnings.warn(
                    f"{printable(path)} is not UTF-8, so a name was read as {printable(read)}. "
                    "If that is wrong, give the file's encoding.",
                    stacklevel=2,
                )
                break
    return parse_channels(text, source=printable(path))


def write_channels(path: str | os.PathLike[str], channels: Iterable[Channel]) -> None:
    """Writes a dvbv5 file, whole or not at all."""
    _textfile.write_text(path, format_channels(channels))


def parse_channels(text: str, *, source: str = "The channel list") -> list[Channel]:
    """The channels in a dvbv5 list. An error names `source` and the line."""
    if len(text) > _MOST_BYTES:
        raise FormatError(
            f"{source} is too long for a channel list: {_MOST_BYTES:,} bytes at most."
        )
    channels = [_channel(*block, source) for block in _blocks(text, source)]
    unused = sorted({key for each in channels for key in each.extra}.difference(_KEPT_QUIETLY))
    if unused:
        warnings.warn(
            f"{source} has keys that v4lkit keeps but does not act on: {', '.join(unused[:10])}."
            + suggestion(unused[0], [*_PARAMETERS, *_TEXTS, *_NUMBERS, *_PID_LISTS]),
            stacklevel=2,
        )
    return channels


def _blocks(text: str, source: str) -> Iterator[tuple[int, str, _Settings]]:
    """Each channel's line number, name and settings."""
    block: tuple[int, str, _Settings] | None = None
    for number, raw in enumerate(re.split(r"\r*\n|\r", text), 1):
        line = raw.strip().strip("\ufeff\x1a").strip()
        if not line or line[0] in "#;":
            continue
        if line[0] == "[" and "]" in line:
            if block:
                yield block
            header = line if line.endswith("]") else line.partition("]")[0] + "]"
            block = number, header[1:-1].strip(), {}
        elif block and (setting := _SETTING.fullmatch(line)):
            key, value = setting[1].upper(), setting[2].partition("#")[0].strip()
            if block[2].setdefault(key, (number, value))[1] != value:
                raise FormatError(f"{source}, line {number}: {key} is set twice for one channel.")
        else:
            old = line.count(":") > 4 or re.match(r"(A|[CST]2?)\s+\d", line)
            raise FormatError(
                f"{source}, line {number}: expected {'KEY = value or ' if block else ''}[name], "
                f"found '{printable(line[:60])}'."
                + " It looks like an older format: dvb-format-convert turns it into dvbv5."
                * bool(old)
            )
    if block:
        yield block


def _number(text: str, most: int) -> int | None:
    """None for -1 and its unsigned twin, which the dvbv5 tools write for "not set"."""
    if text in ("-1", str(U32_MAX)):
        return None
    if re.fullmatch(r"[0-9]{1,12}|0[xX][0-9a-fA-F]{1,8}", text):
        value = int(text, 10 if text.isdigit() else 16)
        if value <= most:
            return value
    raise FormatError(f"'{printable(text[:40])}' is not a whole number from 0 to {most:,}.")


def _pids(text: str) -> tuple[int, ...]:
    pids = (_number(word, 0x2000) for word in text.replace(",", " ").split())
    return tuple(pid for pid in pids if pid is not None)


def _channel(line: int, name: str, settings: _Settings, source: str) -> Channel:
    parameters: dict[str, Any] = {}
    fields: dict[str, Any] = {"other_pids": {}, "extra": {}}
    for key, (number, text) in settings.items():
        try:
            if parameter := _PARAMETERS.get(key):
                is_number = KINDS[parameter] is int
                word = _INTERLEAVINGS.get(text, text) if parameter == "interleaving" else text
                value = _number(text, U32_MAX) if is_number else checked(parameter, word)
                if value is not None:
                    parameters[parameter] = value
            elif key in _NUMBERS:
                fields[_NUMBERS[key]] = _number(text, 0xFFFF)
            elif key in _TEXTS:
                fields[_TEXTS[key]] = text or None
            elif key in _PID_LISTS:
                fields[_PID_LISTS[key]] = _pids(text)
            elif stream_type := _OTHER_PIDS.fullmatch(key):
                fields["other_pids"][int(stream_type[1], 16)] = _pids(text)
            else:
                fields["extra"][key] = text
            if key == "PLS_CODE" and "SCRAMBLING_SEQUENCE_INDEX" not in settings:
                code = _number(text, 2**18 - 1) or 0
                is_root = code and settings.get("PLS_MODE", (0, "0"))[1] == "0"
                parameters["scrambling_sequence_index"] = gold_code(code) if is_root else code
        except FormatError as error:
            raise FormatError(f"{source}, line {number}: {error}") from None
    for needed in ("system", "frequency"):
        if needed not in parameters:
            raise FormatError(
                f"{source}, line {line}: [{printable(name[:60])}] has no {property_name(needed)}."
            )
    # Lists converted from older formats call North American cable ATSC.
    if parameters["system"] is DeliverySystem.ATSC and parameters.get("modulation") in _CABLE_QAM:
        parameters["system"] = DeliverySystem.DVBC_ANNEX_B
    parameters["frequency"] *= _frequency_unit(parameters["system"])
    return Channel(name, Tuning(**parameters), **fields)


def _frequency_unit(system: DeliverySystem) -> int:
    return 1000 if system.is_satellite else 1


def format_channels(channels: Iterable[Channel]) -> str:
    """The text of a dvbv5 list."""
    return "\n".join(map(_format_channel, channels))


def _format_channel(channel: Channel) -> str:
    settings: dict[str, object] = {
        key: getattr(channel, name) for key, name in {**_TEXTS, **_NUMBERS}.items()
    }
    lists = {key: getattr(channel, name) for key, name in _PID_LISTS.items()}
    lists |= {f"PID_{kind:02x}": pids for kind, pids in channel.other_pids.items()}
    settings |= {key: " ".join(map(str, pids)) for key, pids in lists.items() if pids}
    tuning = channel.tuning
    settings |= {property_name(name): value for name, value in tuning.parameters.items()}
    settings["FREQUENCY"] = round(tuning.frequency / _frequency_unit(tuning.system))
    if str(tuning.interleaving) in _INTERLEAVINGS.values():
        settings["INTERLEAVING"] = int(tuning.interleaving or 0)
    settings |= channel.extra
    lines = [f"\t{_one_line(k)} = {_one_line(v)}\n" for k, v in settings.items() if v is not None]
    return f"[{_one_line(channel.name) or 'CHANNEL'}]\n{''.join(lines)}"


def _one_line(value: object) -> str:
    """A broadcaster's text must not be able to add lines to the file."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+", " ", str(value)).strip()


def find_channel(channels: Iterable[Channel], name: str) -> Channel:
    """The channel with this name, in any letter case, or else with this channel number."""
    listed = list(channels)
    for matches in (
        [each for each in listed if each.name == name],
        [each for each in listed if each.name.casefold() == name.casefold()],
        [each for each in listed if each.channel_number == name],
    ):
        if matches:
            return matches[0]
    advice = printable(suggestion(name, (each.name for each in listed)))
    raise FormatError(f"None of the {len(listed)} channels is called '{printable(name)}'.{advice}")

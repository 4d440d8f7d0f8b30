"""The emulated webcam's side of USB/IP: control requests, and frames in payloads."""

import collections
import errno
import struct
import time

import numpy as np

from . import descriptors, pictures
from .descriptors import interval_of
from .model import (
    CLOCK,
    EXPOSURE_LEAD,
    GET_CUR,
    GET_DEF,
    GET_INFO,
    GET_LEN,
    GET_MAX,
    GET_MIN,
    GET_RES,
    INVALID_CONTROL,
    INVALID_REQUEST,
    PACKET,
    SET_CUR,
    SILENT,
    UNKNOWN,
    WRONG_STATE,
)


class _Refused(Exception):
    """The request stalls, with a UVC error code."""


class Firmware:
    """The camera from power-up until it is unplugged."""

    def __init__(self, webcam, link):
        self.webcam, self.link = webcam, link
        self.values = {name: control.default for name, control in webcam.controls.items()}
        self.writes, self.error, self.inbox = [], 0, b""
        self.probe = self.mode = (
            1,
            1,
            interval_of(next(iter(webcam.streams[0].sizes.values()))[0]),
        )
        self.requests, self.unanswered = collections.OrderedDict(), set()
        self.outbox = collections.deque()  # (when, payloads)
        self.due, self.count, self.bus_errors = None, 0, 0

    # USB/IP

    def receive(self):
        if not (data := self.link.recv(1 << 16)):
            raise ConnectionError
        self.inbox += data
        while len(self.inbox) >= 48:
            command, number, _, inward, endpoint, target, length, _, packets = struct.unpack_from(
                ">6I3i", self.inbox
            )
            size = 0 if command == 2 else (0 if inward else length) + 16 * max(packets, 0)
            if len(self.inbox) < 48 + size:
                return
            setup, data = self.inbox[40:48], self.inbox[48 : 48 + size]
            self.inbox = self.inbox[48 + size :]
            if command == 2:
                waiting = self.requests.pop(target, None) or target in self.unanswered
                status = -errno.ECONNRESET if waiting else 0
                self.link.sendall(struct.pack(">5Ii24x", 4, number, 0, 0, 0, status))
            elif endpoint == 0:
                self.control_transfer(number, inward, setup, data)
            elif endpoint == 1:
                self.requests[number] = (length, data)
            else:
                self.unanswered.add(number)

    def answer(self, number, data=b"", status=0, length=None, packets=b""):
        length = len(data) if length is None else length
        head = struct.pack(">5I5i8x", 3, number, 0, 0, 0, status, length, 0, len(packets) // 16, 0)
        self.link.sendall(head + data + packets)

    # Control requests

    def control_transfer(self, number, inward, setup, data):
        kind, request, value, index, length = struct.unpack("<BBHHH", setup)
        if (kind, request, index) == (1, 11, 1) and value and not self.webcam.behaviour.bandwidth:
            return self.answer(number, status=-errno.ENOSPC)
        try:
            if not kind & 0x60:
                reply = self.standard(request, value, index)
            elif index == 1:
                reply = self.negotiate(request, value >> 8, data)
            else:
                reply = self.unit(request, index >> 8, value >> 8, data)
        except _Refused as refusal:
            if refusal.args[0] == SILENT:
                return self.unanswered.add(number)
            self.error = refusal.args[0]
            return self.answer(number, status=-errno.EPIPE)
        self.answer(number, reply[:length] if inward else b"", length=None if inward else length)

    def standard(self, request, value, index):
        cam = self.webcam
        if request == 6 and value >> 8 == 3:
            return descriptors.string(cam, value & 0xFF)
        kinds = {1: descriptors.device, 2: descriptors.configuration, 15: descriptors.capabilities}
        if request == 6 and value >> 8 in kinds:
            return kinds[value >> 8](cam)
        if request == 11 and index == 1:
            self.stream(on=bool(value))
        elif request == 1 and index == 0x81:
            self.stream(on=False)
        elif request not in (0, 1, 3, 9, 11):
            raise _Refused(INVALID_REQUEST)
        return bytes(2)

    def described(self, mode):
        stream = self.webcam.streams[mode[0] - 1]
        return stream, *list(stream.sizes.items())[mode[1] - 1]

    def negotiate(self, request, selector, data):
        if request == SET_CUR:
            _, *mode, wanted = struct.unpack_from("<HBBI", data)
            intervals = map(interval_of, self.described(mode)[2])
            self.probe = (*mode, min(intervals, key=lambda each: abs(each - wanted)))
            if selector == 2:
                self.mode = self.probe
                self.stream(on=self.webcam.bulk)
        stream, (width, height), _ = self.described(self.probe)
        size, payload = width * height * stream.bits // 8, 16384 if self.webcam.bulk else PACKET
        return struct.pack("<HBBI10xII", 0, *self.probe, size, payload)

    def unit(self, request, unit, selector, data):
        if (unit, selector) == (0, 2):
            return bytes([self.error])
        behaviour = self.webcam.behaviour
        names = {(c.unit, c.selector): name for name, c in self.webcam.controls.items()}
        if not (name := names.get((unit, selector))):
            raise _Refused(INVALID_CONTROL)
        control = self.webcam.controls[name]
        if request == GET_INFO:
            return bytes([control.info])
        if code := behaviour.failures.get((name, request)) or behaviour.failures.get((name, None)):
            raise _Refused(code)
        if self.due is None and not behaviour.idle_controls:
            raise _Refused(UNKNOWN)
        if request == GET_LEN:
            return struct.pack("<H", len(control.pack(control.default)))
        if request == SET_CUR:
            switch, manual = control.automatic or (None, None)
            if behaviour.strict and self.values.get(switch) != manual:
                raise _Refused(WRONG_STATE)
            self.values[name] = control.unpack(data)
            self.writes.append((name, self.values[name]))
            return b""
        current = behaviour.readings.get(name, self.values[name])
        limits = {GET_MIN: control.low, GET_MAX: control.high, GET_RES: control.step}
        return control.pack({**limits, GET_CUR: current, GET_DEF: control.default}[request])

    # Video

    def stream(self, on):
        self.outbox.clear()
        self.count = 0 if self.webcam.behaviour.rewinds else self.count
        for name in self.webcam.behaviour.forgets if on else ():
            self.values[name] = self.webcam.controls[name].default
        self.due = time.monotonic() + 0.05 + self.webcam.behaviour.first_frame if on else None

    def frame(self, number):
        behaviour = self.webcam.behaviour
        if behaviour.payloads:
            return behaviour.payloads[self.count % len(behaviour.payloads)]
        stream, (width, height), _ = self.described(self.mode)
        return pictures.encode(stream, width, height, number, behaviour.huffman_tables)

    def expose(self, now):
        behaviour, log = self.webcam.behaviour, self.webcam.log
        interval = self.mode[2] / 1e7 * behaviour.slowdown
        self.due = max(self.due + interval, now + interval / 2)
        if behaviour.silent:
            return
        number = int(log[0]) % (2**pictures.BITS - 1) + 1
        data = self.frame(number)
        self.count += 1
        damage = behaviour.damage if self.count % behaviour.damage_every == 0 else None
        end = {"short": len(data) * 3 // 4, "no_end_marker": -2, "empty": 0}.get(damage)
        log[0], log[number] = number, time.monotonic()
        ticks, flags = int(now * CLOCK), 0x8C | self.count & 1
        exposed = ticks - int(EXPOSURE_LEAD * CLOCK)
        rest = struct.pack("<IIH", exposed % 2**32, ticks % 2**32, 0) + behaviour.header_tail
        length = 2 + len(rest)
        data, room = data[:end], (16384 if self.webcam.bulk else PACKET) - length
        parts = [data[:100], *(data[at : at + room] for at in range(100, len(data), room))]
        payloads = [bytes([length, flags]) + rest + part for part in parts]
        last = flags | 2 * behaviour.end_of_frame | (0x40 if damage == "error_bit" else 0)
        payloads[-1] = bytes([length, last]) + payloads[-1][2:]
        if damage == "lost_packet":
            payloads.insert(1, b"")
        self.outbox.append((now, collections.deque(payloads[:1])))
        self.outbox.append((now + interval * behaviour.spread, collections.deque(payloads[1:])))

    def send(self, payloads):
        number, (_, slots) = self.requests.popitem(last=False)
        if self.bus_errors:
            self.bus_errors -= 1
            return self.answer(number, status=-errno.EPROTO, packets=slots)
        if self.webcam.bulk:
            return self.answer(number, payloads.popleft())
        table = np.frombuffer(slots, ">u4").reshape(-1, 4).copy()
        taken = [payloads.popleft() for _ in range(min(len(table), len(payloads)))]
        table[:, 2:] = 0
        table[: len(taken), 2] = [len(each) for each in taken]
        table[: len(taken), 3] = [0 if each else -errno.EXDEV % 2**32 for each in taken]
        self.answer(number, b"".join(taken), packets=table.tobytes())

    def work(self):
        """Does what is due. Returns the seconds until more is, or None if it is up to the host."""
        while self.due is not None and self.requests:
            now = time.monotonic()
            when, payloads = self.outbox[0] if self.outbox else (self.due, None)
            if payloads is not None and not payloads:
                self.outbox.popleft()
            elif when > now:
                return when - now
            elif payloads:
                self.send(payloads)
            else:
                self.expose(now)
        return None

"""A USB webcam (UVC 1.0) made of software, for the kernel's own uvcvideo driver to bind to.

It speaks USB/IP to vhci-hcd over a socket pair, from a process of its own. It needs root.

    with Webcam(serial="A1") as cam:      # plugged in; cam.path is its /dev/videoN
        cam.set(slowdown=4)               # any field of Behaviour, at any time
        cam.unplug(); cam.plug()          # the controls go back to their defaults

Every wait has a time limit, so that a hung USB stack fails a test and does not stop the suite.
"""

import mmap
import multiprocessing
import os
import select
import signal
import socket
import subprocess
import time
import traceback
from dataclasses import replace
from pathlib import Path

import numpy as np

from .firmware import Firmware
from .model import CONTROLS, STREAMS, UNITS, Behaviour
from .pictures import BITS

VHCI = Path("/sys/devices/platform/vhci_hcd.0")
SMALL = (160, 120)  # Larger frames do not keep 30 fps under emulation.
_TIME_LIMIT = 40
_HIGH_SPEED = 3


def load_drivers():
    if not (VHCI.exists() and Path("/sys/module/uvcvideo").exists()):
        subprocess.run(["/sbin/modprobe", "-a", "vhci-hcd", "uvcvideo"], check=True)
    Path("/sys/module/usbcore/parameters/autosuspend").write_text("-1")


class Webcam:
    """`port` is the USB socket, from 0. Other keywords are fields of `Behaviour`.

    `usb` is the version that it reports, and `nodrop` the parameter of uvcvideo that it gets.
    """

    def __init__(
        self,
        *,
        serial="A1B2C3",
        port=0,
        streams=STREAMS,
        controls=CONTROLS,
        units=UNITS,
        bulk=False,
        name="Soft Webcam",
        vendor=0x1209,
        product=0x0001,
        usb=0x200,
        super_speed=False,
        nodrop=False,
        **behaviour,
    ):
        self.serial, self.port, self.streams, self.controls = serial, port, streams, controls
        self.units, self.bulk, self.name, self.nodrop = units, bulk, name, nodrop
        self.vendor, self.product, self.usb, self.super_speed = vendor, product, usb, super_speed
        self.behaviour = Behaviour(**behaviour)
        self.path = self.metadata_path = None
        # The count of frames, and then the time at which each was sent.
        self.log = np.frombuffer(mmap.mmap(-1, 8 << BITS), float)
        load_drivers()
        self._pipe, far = multiprocessing.Pipe()
        self._pid = os.fork()
        if not self._pid:
            try:
                # A copy of an open video node would keep its number taken.
                os.closerange(3, far.fileno())
                os.closerange(far.fileno() + 1, 1024)
                self._serve(far)
            except EOFError:
                pass
            except BaseException:
                traceback.print_exc()
            finally:
                os._exit(0)
        far.close()

    def plug(self, port=None):
        self.port = self.port if port is None else port
        Path("/sys/module/uvcvideo/parameters/nodrop").write_text(str(int(self.nodrop)))
        self._call("plug", self.port)
        self._await(lambda: len(self._nodes()) == 2 and self._bound(), "appear")
        self.path, self.metadata_path = self._nodes()
        return self

    def unplug(self):
        self.path = self.metadata_path = None
        self._call("unplug")
        self._await(lambda: not self._folder().exists() and self._port_is_free(), "go")

    def set(self, **behaviour):
        self.behaviour = replace(self.behaviour, **behaviour)
        self._call("set", self.behaviour)

    def values(self, **changes):
        """What the controls hold. `changes` are made first, as an automatic mode would."""
        return self._call("values", changes)

    def writes(self):
        """What was written to the controls since the last call."""
        return self._call("writes")

    def glitch(self, transfers):
        """The next video transfers fail with EPROTO, as over a bad cable."""
        self._call("glitch", transfers)

    def sent_at(self, number):
        """When a frame's first packet left, on `time.monotonic()`."""
        return float(self.log[number])

    def close(self):
        try:
            if self.path:
                self.unplug()
        finally:
            self._pipe.close()
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)

    def __enter__(self):
        try:
            return self.plug()
        except BaseException:
            self.close()
            raise

    def __exit__(self, *_):
        self.close()

    def _folder(self):
        hub = min(VHCI.glob("usb[0-9]*"))
        return hub / f"{hub.name[3:]}-{self.port + 1}"

    def _nodes(self):
        found = self._folder().glob("*:1.0/video4linux/video*")
        numbers = sorted(int(entry.name[5:]) for entry in found)
        return [f"/dev/video{n}" for n in numbers if os.path.exists(f"/dev/video{n}")]

    def _bound(self):
        """Reading `product` waits for the device's lock, which is held until probing is over."""
        return bool((self._folder() / "product").read_text())

    def _port_is_free(self):
        return (VHCI / "status").read_text().splitlines()[self.port + 1].split()[2] == "004"

    def _await(self, condition, what):
        deadline = time.monotonic() + _TIME_LIMIT
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(f"The webcam did not {what}.")
            time.sleep(0.05)

    def _call(self, name, argument=None):
        self._pipe.send((name, argument))
        if not self._pipe.poll(_TIME_LIMIT):
            raise TimeoutError(f"The webcam did not answer {name!r}.")
        return self._pipe.recv()

    def _serve(self, pipe):
        firmware = None
        while True:
            try:
                wait = firmware.work() if firmware else None
                watched = [pipe, firmware.link] if firmware else [pipe]
                ready = select.select(watched, [], [], wait)[0]
                if firmware and firmware.link in ready:
                    firmware.receive()
            except ConnectionError:
                firmware.link.close()
                firmware = None
                continue
            if pipe in ready:
                name, argument = pipe.recv()
                reply = None
                if name == "plug":
                    ours, theirs = socket.socketpair()
                    with theirs:
                        order = f"{argument} {theirs.fileno()} {argument + 1} {_HIGH_SPEED}"
                        (VHCI / "attach").write_text(order)
                    firmware = Firmware(self, ours)
                elif name == "unplug":
                    firmware.link.close()
                    firmware = None
                elif name == "set":
                    self.behaviour = argument
                elif name == "glitch":
                    firmware.bus_errors = argument
                elif name == "values":
                    firmware.values.update(argument)
                    reply = firmware.values
                else:
                    reply, firmware.writes = firmware.writes, []
                pipe.send(reply)

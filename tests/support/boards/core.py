"""What all V4L2 nodes share: controls, events and videobuf2. After Linux 6.12's v4l2-core."""

import ctypes
import errno
import os
import select
import struct
import time
from dataclasses import dataclass, field

from v4lkit import Format, PixelFormat
from v4lkit._native._device import ffi

from .machine import Node, nth, refuse_if, takes

CAPTURE, OUTPUT = 9, 10
MMAP, DMABUF = 1, 4
STREAMING, IO_MC = 0x400_0000, 0x2000_0000
SOURCE_CHANGE = 5
COLOR = ("colorspace", "ycbcr_enc", "quantization", "xfer_func")


@dataclass
class Control:
    name: str
    low: int
    high: int
    value: int

    def limit(self, low, high):
        self.low, self.high, self.value = low, high, max(low, min(self.value, high))


class V4l2Node(Node):
    sends_events = False

    def __init__(self):
        super().__init__()
        self.controls, self.events, self.subscribed = {}, 0, False

    @takes("struct v4l2_query_ext_ctrl")
    def query_ext_ctrl(self, query):
        wanted, after = query.id & 0x0FFF_FFFF, query.id >> 31
        ids = sorted(id for id in self.controls if (id > wanted if after else id == wanted))
        query.id = nth(ids, 0)
        control = self.controls[query.id]
        query.type, query.name, query.step = 1, control.name.encode(), 1
        query.minimum, query.maximum, query.default_value = control.low, control.high, control.low
        query.flags, query.elems, query.elem_size = 4 * (control.low == control.high), 1, 4

    @takes("struct v4l2_ext_controls")
    def g_ext_ctrls(self, call):
        for each in call.controls[0 : call.count]:
            each.value = self.controls[each.id].value

    @takes("struct v4l2_ext_controls")
    def try_ext_ctrls(self, call):
        for each in call.controls[0 : call.count]:
            control = self.controls[each.id]
            each.value = max(control.low, min(each.value, control.high))

    @takes("struct v4l2_ext_controls")
    def s_ext_ctrls(self, call):
        self.try_ext_ctrls(call)
        for each in call.controls[0 : call.count]:
            self.controls[each.id].value = each.value
        self.controls_changed()

    def controls_changed(self):
        pass

    @takes("struct v4l2_event_subscription")
    def subscribe_event(self, subscription):
        refuse_if(subscription.type != SOURCE_CHANGE or not self.sends_events)
        self.subscribed = True

    @takes("struct v4l2_event")
    def dqevent(self, event):
        refuse_if(not self.events, errno.ENOENT)
        self.events -= 1
        event.type, event.u.src_change.changes = SOURCE_CHANGE, 1

    def announce(self):
        self.events += self.subscribed

    def poll(self):
        return select.POLLPRI if self.events else 0


@dataclass
class Picture:
    """A video node's format."""

    name: str
    width: int
    height: int
    room: int | None = None
    color: tuple = (0, 0, 0, 0)

    @classmethod
    def asked(cls, pix):
        color = tuple(getattr(pix, name) for name in COLOR)
        name = PixelFormat.find(pix.pixelformat).name
        return cls(name, pix.width, pix.height, pix.plane_fmt[0].sizeimage, color)

    @property
    def size(self):
        return self.width, self.height

    @property
    def nbytes(self):
        return Format(self.name, *self.size).nbytes or self.room

    def tell(self, pix):
        pix.pixelformat, pix.field, pix.num_planes = PixelFormat.find(self.name).code, 1, 1
        pix.width, pix.height = self.size
        pix.plane_fmt[0].bytesperline = (*Format(self.name, *self.size).strides, 0)[0]
        pix.plane_fmt[0].sizeimage = self.nbytes
        for name, value in zip(COLOR, self.color, strict=True):
            setattr(pix, name, value)


@dataclass
class Queue:
    length: int = 0
    memory: int = 0
    started: float | None = None
    waiting: list = field(default_factory=list)


class VideoNode(V4l2Node):
    """A multi-planar node, which like all that use videobuf2-dma-contig lacks user pointers."""

    stem, name, caps, listed = "video", "", 0x1000 | STREAMING, ()
    stamps_at_start, interval, needs_contiguous = False, 0.005, True

    def __init__(self):
        super().__init__()
        self.queues, self.sequence = {CAPTURE: Queue(), OUTPUT: Queue()}, 0
        self.picture = Picture(self.listed[0], 640, 480) if self.listed else None

    @takes("struct v4l2_capability")
    def querycap(self, answer):
        answer.capabilities, answer.card = self.caps, self.name.encode()
        answer.bus_info = f"platform:{self.name}".encode()[:31]

    def offers(self, kind, code):
        return self.listed

    @takes("struct v4l2_fmtdesc")
    def enum_fmt(self, entry):
        (code,) = struct.unpack_from("I", ffi.buffer(entry), 48)
        entry.pixelformat = PixelFormat.find(nth(self.offers(entry.type, code), entry.index)).code

    @takes("struct v4l2_format")
    def g_fmt(self, call):
        self.picture.tell(call.fmt.pix_mp)

    @takes("struct v4l2_format")
    def try_fmt(self, call):
        picture = Picture.asked(call.fmt.pix_mp)
        picture.name = picture.name if picture.name in self.listed else self.listed[0]
        picture.room = None
        picture.tell(call.fmt.pix_mp)
        return picture

    @takes("struct v4l2_format")
    def s_fmt(self, call):
        refuse_if(self.queues[CAPTURE].length, errno.EBUSY)
        self.picture = self.try_fmt(call)

    def buffer_length(self, kind):
        return self.picture.nbytes

    @takes("struct v4l2_requestbuffers")
    def reqbufs(self, request):
        refuse_if(request.memory not in (MMAP, DMABUF))
        refuse_if(self.queues.get(request.type, Queue()).started, errno.EBUSY)
        length = self.buffer_length(request.type) if request.count else 0
        refuse_if(request.count and not length)
        self.queues[request.type] = Queue(length, request.memory)

    @takes("void")
    def querybuf(self, address):
        buffer = Buffer(address)
        buffer.plane[1] = self.queues[buffer.type].length

    @takes("void")
    def qbuf(self, address):
        buffer = Buffer(address)
        queue = self.queues[buffer.type]
        if queue.memory == DMABUF and self.needs_contiguous:
            refuse_if("system" in os.readlink(f"/proc/self/fd/{buffer.plane[2]}"), errno.EFAULT)
        queue.waiting.append((buffer.index, time.monotonic()))

    def validate(self):
        """Refuses to start, or returns whether frames will come."""
        return True

    @takes("uint32_t")
    def streamon(self, kind):
        self.runs, self.sequence = self.validate(), 0
        self.queues[kind[0]].started = time.monotonic()

    @takes("uint32_t")
    def streamoff(self, kind):
        self.queues[kind[0]].started = None
        self.queues[kind[0]].waiting.clear()

    def next_frame(self):
        """Its number and start, once it is whole. A frame with no buffer at its start is lost."""
        queue = self.queues[CAPTURE]
        if not queue.started or not queue.waiting or not self.runs:
            return None
        number = max(self.sequence, int(-((queue.started - queue.waiting[0][1]) // self.interval)))
        start = queue.started + number * self.interval
        return (number, start) if time.monotonic() >= start + 0.95 * self.interval else None

    @takes("void")
    def dqbuf(self, address):
        refuse_if(not (frame := self.next_frame()), errno.EAGAIN)
        number, start = frame
        queue, self.sequence = self.queues[CAPTURE], number + 1
        stamp = start if self.stamps_at_start else start + 0.95 * self.interval
        Buffer(address).done(queue.waiting.pop(0)[0], queue.length, stamp, number)

    def poll(self):
        return super().poll() | (select.POLLIN if self.next_frame() else 0)


class Buffer:
    """A struct v4l2_buffer of a 64-bit machine, and its first plane, as 32-bit words."""

    def __init__(self, address):
        self._words = ffi.cast("uint32_t *", address)
        self.index, self.type = self._words[0], self._words[1]
        self.plane = ffi.cast("uint32_t **", address)[8]

    def done(self, index, used, stamp=0.0, sequence=0, flags=0x2000):
        words, self.plane[0] = self._words, used
        words[0], words[3], words[4], words[14] = index, flags, 1, sequence
        ffi.cast("int64_t *", words)[3:5] = [int(stamp), int(stamp % 1 * 1e6)]


class Heap(Node):
    """A node of /dev/dma_heap. Its buffers are named after it."""

    @takes("uint32_t")
    def alloc(self, request):
        request[2] = fd = ctypes.CDLL(None).memfd_create(self.path.name.encode(), 0)
        os.ftruncate(fd, request[0])

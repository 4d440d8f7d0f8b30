"""Stateful hardware codecs. They move buffers as the drivers do, and compute no pictures."""

import errno
import select
from dataclasses import replace

from .core import CAPTURE, OUTPUT, STREAMING, Buffer, Picture, VideoNode
from .machine import refuse_if, takes

START, STOP, LAST = 0, 1, 0x10_0000
BT709 = (3, 0, 0, 0)


class Codec(VideoNode):
    """After Documentation/userspace-api/media/v4l/dev-decoder.rst and dev-encoder.rst.

    It holds one frame back until it is stopped. A decoder's stream is BT.709, 1920x1080.
    """

    caps, sends_events, last_flag = 0x4000 | STREAMING, True, LAST

    def __init__(self, encodes=False):
        super().__init__()
        self.coded, self.raw = (CAPTURE, OUTPUT) if encodes else (OUTPUT, CAPTURE)
        self.formats = {
            self.coded: Picture("H264", 32, 32, 4096),
            self.raw: Picture("YUV420", 32, 32),
        }
        self.parsed, self.visible, self.packets = encodes, (32, 32), []
        self.owed, self.draining = 0, False

    def room(self, asked):
        """The bytes that S_FMT grants for a coded buffer."""
        return asked.room

    def offers(self, kind, code):
        return ["H264"] if kind == self.coded else ["YUV420", "NV12"]

    def g_fmt(self, call):
        self.formats[call.type].tell(call.fmt.pix_mp)

    def s_fmt(self, call):
        asked = Picture.asked(call.fmt.pix_mp)
        self.formats[call.type] = replace(
            asked, room=self.room(asked) if call.type == self.coded else None
        )
        self.g_fmt(call)

    @takes("struct v4l2_selection")
    def g_selection(self, call):
        call.r.width, call.r.height = self.visible

    def buffer_length(self, kind):
        return self.formats[kind].nbytes

    def qbuf(self, address):
        super().qbuf(address)
        if (buffer := Buffer(address)).type == OUTPUT:
            self.packets.append(buffer.plane[0])
            self.owed += 1
            if not self.parsed:
                self.parsed, self.visible = True, (1920, 1080)
                self.formats[CAPTURE] = Picture("YUV420", 1920, 1088, color=BT709)
                self.announce()

    @takes("uint32_t")
    def decoder_cmd(self, command):
        self.draining = command[0] == STOP

    encoder_cmd = decoder_cmd

    @takes("uint32_t")
    def try_decoder_cmd(self, command):
        refuse_if(command[0] not in (START, STOP))

    try_encoder_cmd = try_decoder_cmd

    def has(self, kind):
        queue = self.queues[kind]
        return (
            queue.started and queue.waiting and (kind == OUTPUT or self.owed > 1 or self.draining)
        )

    def dqbuf(self, address):
        buffer = Buffer(address)
        queue = self.queues[buffer.type]
        refuse_if(not self.has(buffer.type), errno.EAGAIN)
        index, _ = queue.waiting.pop(0)
        if buffer.type == OUTPUT:
            buffer.done(index, 0, flags=0)
        elif self.owed:
            self.owed -= 1
            buffer.done(index, 100 if self.coded == CAPTURE else queue.length, flags=0)
        else:
            self.draining = False
            buffer.done(index, 0, flags=self.last_flag)

    def poll(self):
        events = select.POLLPRI if self.events else 0
        events |= select.POLLIN if self.has(CAPTURE) else 0
        return events | (select.POLLOUT if self.has(OUTPUT) else 0)


class Wave5(Codec):
    """drivers/media/platform/chips-media/wave5 of Linux 6.12: 384 bytes, unless told a size."""

    def room(self, asked):
        return max(asked.room, max(asked.width, 32) * max(asked.height, 32) // 8 * 3)


class MediaTek(Codec):
    """drivers/media/platform/mediatek/vcodec of Linux 6.12: the program must give the size."""

    def room(self, asked):
        refuse_if(not asked.room and self.coded == OUTPUT)
        return asked.room


class S5pMfc(Codec):
    """drivers/media/platform/samsung/s5p-mfc of Linux 6.12.

    It has the stop commands, but neither their TRY forms nor start. Its encoder takes the coded
    size as it is given, and ends a drain with an empty buffer that has no flag.
    """

    try_decoder_cmd = try_encoder_cmd = None

    def __init__(self, encodes=False):
        super().__init__(encodes)
        self.last_flag = 0 if encodes else LAST

    def decoder_cmd(self, command):
        refuse_if(command[0] != STOP)
        self.draining = True

    encoder_cmd = decoder_cmd


class Bcm2835(Codec):
    """drivers/staging/vc04_services/bcm2835-codec of the Raspberry Pi's kernel.

    It keeps one colour for both queues, which any S_FMT overwrites. It takes the height in an
    S_FMT for that of the picture.
    """

    def room(self, asked):
        return max(asked.room, (768 if asked.width > 1280 or asked.height > 720 else 512) << 10)

    def s_fmt(self, call):
        super().s_fmt(call)
        asked = self.formats[call.type]
        for each in self.formats.values():
            each.color = asked.color
        if call.type == CAPTURE:
            self.visible = asked.size

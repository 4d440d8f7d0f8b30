"""The older calls of hardware encoders: JPEG parameters and the MPEG picture index."""

import enum
from dataclasses import dataclass

from ..._errors import FormatError
from ..._kernel.enums import OpenEnum
from ..._kernel.handle import Handle, new
from ..._native._device import ffi, lib


class JpegMarker(enum.IntFlag):
    """The segments that each picture holds (`V4L2_JPEG_MARKER_*`)."""

    DHT = 0x8
    DQT = 0x10
    DRI = 0x20
    COM = 0x40
    APP = 0x80


class PictureType(OpenEnum):
    """`V4L2_ENC_IDX_FRAME_*`."""

    I = 0  # noqa: E741
    P = 1
    B = 2


@dataclass(frozen=True)
class JpegParameters:
    """`app_data` goes into the segment APP`app_number`. It and `comment` hold up to 60 bytes."""

    quality: int
    markers: JpegMarker = JpegMarker.DHT | JpegMarker.DQT
    app_number: int = 0
    app_data: bytes = b""
    comment: bytes = b""


@dataclass(frozen=True)
class IndexEntry:
    """Where a picture lies in the stream, in bytes. `pts` counts 90,000 to the second."""

    offset: int
    length: int
    pts: int
    type: PictureType


class CompressionCalls(Handle):
    @property
    def jpeg_parameters(self) -> JpegParameters:
        """For drivers that lack the JPEG controls. Assign a changed copy to set them."""
        struct = new("v4l2_jpegcompression")
        self._node.ioctl("VIDIOC_G_JPEGCOMP", struct)
        return JpegParameters(
            struct.quality,
            JpegMarker(struct.jpeg_markers),
            struct.APPn,
            ffi.buffer(struct.APP_data)[:][: max(0, struct.APP_len)],
            ffi.buffer(struct.COM_data)[:][: max(0, struct.COM_len)],
        )

    @jpeg_parameters.setter
    def jpeg_parameters(self, wanted: JpegParameters) -> None:
        if wanted.app_number not in range(16):
            raise FormatError(f"app_number must be from 0 to 15, not {wanted.app_number!r}.")
        struct = new(
            "v4l2_jpegcompression",
            quality=wanted.quality,
            jpeg_markers=wanted.markers,
            APPn=wanted.app_number,
            APP_data=wanted.app_data,
            APP_len=len(wanted.app_data),
            COM_data=wanted.comment,
            COM_len=len(wanted.comment),
        )
        self._node.ioctl("VIDIOC_S_JPEGCOMP", struct)

    def encoder_index(self) -> list[IndexEntry]:
        """Takes the next entries, up to 64, about the MPEG stream that is being read."""
        struct = new("v4l2_enc_idx")
        self._node.ioctl("VIDIOC_G_ENC_INDEX", struct)
        mask = lib.V4L2_ENC_IDX_FRAME_MASK
        return [
            IndexEntry(each.offset, each.length, each.pts, PictureType(each.flags & mask))
            for each in list(struct.entry)[: struct.entries]
        ]

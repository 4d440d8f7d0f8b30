"""What the other packages may use of pixels, beyond its public names."""

from typing import TYPE_CHECKING

from .._lazy import load_on_use

if TYPE_CHECKING:
    from ._calibration import LevelFinder
    from ._channels import Channel, channels_of, plane_names
    from ._conversions import prepared
    from ._decoders.jpeg.markers import check_jpeg, dimensions, frame_end
    from ._decoders.nal_units import NalUnits
    from ._decoders.recording import Packet, RecordingDecoder
    from ._decoders.video import Decoded, VideoDecoder
    from ._engine.color_maps import COLOR_MAPS
    from ._engine.options import RAW_OPTIONS
    from ._engine.planes import as_array, flat_bytes
    from ._engine.smoothing import History
    from ._formats.aliases import Alias
    from ._formats.checks import MAX_SIDE, MAX_STRIDE, choice, whole, wholes
    from ._formats.colorspaces import FIELDS
    from ._formats.format import FORMAT_KEYWORDS, ByteOrder, sample_depth
    from ._formats.names import (
        aliases_of,
        ambiguity,
        every_name,
        from_code,
        implied_by,
        lookup,
        meaning_of,
        padding_implied_by,
    )
    from ._formats.padding import layouts_that_fit, without_last_padding, wrong_size
    from ._formats.pixel_format import Plane, fourcc_code, is_jpeg, is_video, storage_of
    from ._formats.types import ArrayOrder, Buffer, Buffers, Bytes, Samples, TensorArray
    from ._formats.v4l2_fields import format_from_driver, format_to_driver
    from ._frame import buffers_of, details_of, in_stream, moment_of, preview_png, rows_of
    from ._recorded import RecordedFrame, decoded_frame
    from ._tensor import TENSOR_DEFAULTS
else:
    load_on_use()

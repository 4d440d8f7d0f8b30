"""Cameras: finding them, reading them, and writing to output devices."""

import typing as _typing

from .. import _lazy

__all__ = [
    "Camera",
    "CameraEvent",
    "CameraInfo",
    "CameraWatch",
    "Frames",
    "Mode",
    "Pairs",
    "Reader",
    "Stats",
    "Writer",
    "cameras",
    "pair_frames",
    "watch_cameras",
]

if _typing.TYPE_CHECKING:
    from ._camera import Camera
    from ._discovery import CameraInfo, cameras
    from ._frames import Frames
    from ._hotplug import CameraEvent, CameraWatch, watch_cameras
    from ._negotiation import Mode
    from ._pairing import Pairs, pair_frames
    from ._reader import Reader
    from ._sources.source import Stats
    from ._writer import Writer
else:
    _lazy.load_on_use()

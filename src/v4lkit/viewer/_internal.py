"""What the other packages may use of viewer, beyond its public names."""

from typing import TYPE_CHECKING

from .._lazy import load_on_use

if TYPE_CHECKING:
    from ._camera import CameraView
    from ._dump import DumpView
    from ._server import serving
else:
    load_on_use(
        globals(),
        {
            "._camera": "CameraView",
            "._dump": "DumpView",
            "._server": "serving",
        },
    )

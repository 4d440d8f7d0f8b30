"""What the other packages may use of viewer, beyond its public names."""

from typing import TYPE_CHECKING

from .._lazy import load_on_use

if TYPE_CHECKING:
    from ._address import LOOPBACK, USUAL_PORT, Address
    from ._camera import CameraView
    from ._dump import DumpView
    from ._server import serving
    from ._two_dumps import TwoDumpsView
    from ._view import View
else:
    load_on_use()

"""What the other packages may use of camera, beyond its public names."""

from typing import TYPE_CHECKING

from .._lazy import load_on_use

if TYPE_CHECKING:
    from ._boards.upstream import Upstream, choose
    from ._discovery import describe
    from ._negotiation import USUAL_FPS, USUAL_SIZE, Request
    from ._reading import read_with
    from ._sources.opening import device_path
else:
    load_on_use()

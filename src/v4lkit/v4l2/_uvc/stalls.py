"""What uvcvideo's errnos mean when a camera refuses a control request."""

import errno

from ..._kernel.handle import new
from ..._kernel.node import Node, name_of
from ..._native._device import lib

ANY_ERRNO = range(1, 4096)

_WRONG_STATE = (
    "the camera does not allow it in its present state. An automatic mode may be in charge of it, "
    "or it may need a running stream"
)
STALLS = {
    errno.EBUSY: "the camera says that it is not ready. Try again in a moment",
    errno.EILSEQ: _WRONG_STATE,
    errno.EACCES: _WRONG_STATE,
    errno.EREMOTE: "the camera says that it lacks the power. Try a powered hub",
    errno.ERANGE: "the camera finds the value out of range",
    errno.EINVAL: "the camera finds the value invalid",
    errno.EIO: "the camera lists this control, but does not implement it",
    errno.EPIPE: "the camera refused, and gave no reason. It may need a running stream",
}


def is_uvc(node: Node) -> bool:
    capability = new("v4l2_capability")
    with node as fd:  # A sub-device refuses the call, which leaves the name empty.
        lib.vk_ioctl(fd, lib.VIDIOC_QUERYCAP, capability)
    return name_of(capability.driver) == "uvcvideo"

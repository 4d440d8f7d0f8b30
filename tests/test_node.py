import errno

import pytest

from tests.support import needs
from v4lkit import Disconnected
from v4lkit._kernel.node import Node


@needs.no_emulation("qemu-user passes on no V4L2 call")
def test_a_call_overtaken_by_letting_go_finds_the_device_gone():
    class Overtaken(Node):
        def __enter__(self):
            fd = super().__enter__()
            self.let_go()
            return fd

    lacking = (errno.ENOTTY,)
    assert Node("/dev/zero").ioctl("VIDIOC_LOG_STATUS", allow=lacking) == -errno.ENOTTY
    with pytest.raises(Disconnected):
        Overtaken("/dev/zero").ioctl("VIDIOC_LOG_STATUS", allow=lacking)

import re
from pathlib import Path

import numpy as np
import pytest

from tests.support import linux
from tests.support.drivers import v4l2_ctl
from v4lkit import Device, DeviceError, FormatError, Unsupported
from v4lkit.v4l2 import BufferType, OverlayCapability, OverlayFlag

REMOVED = (6, 4)


def test_output_overlay(vivid_output):
    with Device(vivid_output) as device:
        overlay = device.overlay
        assert overlay.type == BufferType.VIDEO_OUTPUT_OVERLAY
        assert OverlayCapability.GLOBAL_ALPHA in overlay.framebuffer.capabilities
        framebuffer = overlay.set_framebuffer(
            flags=OverlayFlag.GLOBAL_ALPHA | OverlayFlag.CHROMAKEY
        )
        said = v4l2_ctl(vivid_output, "--get-fbuf")
        assert re.search(r"Flags.*Chromakey.*Global Alpha", said, re.DOTALL)
        assert int(re.search(r"Base *: (\w+)", said)[1], 16) == framebuffer.base
        assert re.search(rf"Width *: {framebuffer.format.width}", said)
        overlay.set_window((10, 20, 720, 576), chroma_key=0x1F, global_alpha=77)
        said = v4l2_ctl(vivid_output, "--get-fmt-overlay")
        assert re.search(r"10/20.*0x0000001f.*0x4d", said, re.DOTALL)
        assert overlay.set_window(global_alpha=1, trial=True).global_alpha == 1
        assert overlay.window.global_alpha == 77
        with pytest.raises(DeviceError, match="matches the framebuffer"):
            overlay.start()
        device.set_format(framebuffer.format.pixel_format)
        overlay.start()
        overlay.stop()


def test_clips_work_or_are_said_to_be_ignored(vivid_output):
    clips = ((1, 2, 30, 40), (50, 60, 7, 8))
    with Device(vivid_output) as device:
        overlay = device.overlay
        if linux.VERSION >= REMOVED:
            with pytest.warns(UserWarning, match="ignores `clips`"):
                assert overlay.set_window(clips=clips).clips == ()
            with pytest.warns(UserWarning, match="ignores `mask`"):
                overlay.set_window(mask=np.ones(overlay.window.rect[:1:-1], bool))
            return
        assert overlay.set_window(clips=clips).clips == overlay.window.clips == clips
        said = v4l2_ctl(vivid_output, "--get-fmt-overlay")
        assert re.search(r"30x40@1x2.*7x8@50x60", said, re.DOTALL)
        assert overlay.set_window(clips=[]).clips == overlay.window.clips == ()


@pytest.mark.skipif(linux.VERSION >= REMOVED, reason="this kernel has no capture overlays")
def test_capture_overlay_draws_into_the_framebuffer(vivid, vivid_output):
    with Device(vivid_output) as output:
        screen = output.overlay.framebuffer
    with Device(vivid) as device:
        device.controls.set(test_pattern="100% White", osd_text_mode=2)
        device.set_format(screen.format.pixel_format, (320, 180))
        device.set_fps(60)
        overlay = device.overlay
        assert overlay.framebuffer.base == 0
        overlay.set_framebuffer(format=screen.format, base=screen.base)
        with pytest.raises(FormatError, match=r"needs \(180, 320\)"):
            overlay.set_window(mask=np.ones((2, 2)))
        mask = np.ones((180, 320), bool)
        mask[100:120, 3:13] = False
        overlay.set_window((40, 30, 320, 180), mask=mask)
        Path("/dev/fb0").write_bytes(bytes(screen.format.nbytes))
        overlay.start()
        with device.stream() as stream:
            for _ in range(3):
                stream.read(timeout=30)
        overlay.stop()
    pixels = np.frombuffer(Path("/dev/fb0").read_bytes(), "u2", screen.format.nbytes // 2)
    expected = np.zeros((screen.format.height, screen.format.width), bool)
    expected[30:210, 40:360] = mask
    assert np.array_equal(pixels.reshape(expected.shape) != 0, expected)


def test_no_overlay(vim2m):
    with Device(vim2m) as device, pytest.raises(Unsupported, match="VIDIOC_OVERLAY"):
        _ = device.overlay

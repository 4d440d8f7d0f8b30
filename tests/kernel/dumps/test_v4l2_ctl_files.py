"""Files that v4l2-ctl itself writes from vivid."""

import pytest

from tests.support.drivers import v4l2_ctl
from tests.support.dumps import contents
from v4lkit import Dump

pytestmark = pytest.mark.filterwarnings("error")


def test_stream_to_hdr_holds_the_frames_of_stream_to(any_vivid, vivid_mplane, tmp_path):
    fourcc = "NM12" if any_vivid == vivid_mplane else "YUYV"
    v4l2_ctl(any_vivid, "-c", "osd_text_mode=2", "-v", f"width=320,height=180,pixelformat={fourcc}")
    for option in ("--stream-to", "--stream-to-hdr"):
        v4l2_ctl(any_vivid, "--stream-mmap", "--stream-count=3", f"{option}={tmp_path / option}")
    report = v4l2_ctl(any_vivid, "-V")
    wanted = contents(Dump(tmp_path / "--stream-to", report))
    assert len(wanted) == 3
    assert contents(Dump(tmp_path / "--stream-to-hdr", report)) == wanted
    assert contents(Dump(tmp_path / "--stream-to-hdr", fourcc, size=(320, 180))) == wanted

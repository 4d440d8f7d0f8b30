"""docs/v4l2-coverage.md has a row for every ioctl, and its rows are true to the code."""

import re
from pathlib import Path

from tests.support.needs import ROOT
from v4lkit import v4l2
from v4lkit.v4l2 import radio

PAGE = (ROOT / "docs/v4l2-coverage.md").read_text().partition("## Older interfaces")[0]
ROWS = re.findall(r"^\| `(\w+)` \| (.*) \| (.+) \|$", PAGE, re.MULTILINE)
DRIVERS = "vivid|vimc|vim2m|vicodec|v4l2loopback"


def test_every_request_in_the_headers_has_one_row():
    headers = ("videodev2.h", "v4l2-subdev.h", "media.h")
    text = "".join(Path("/usr/include/linux", name).read_text() for name in headers)
    requests = re.findall(r"#define\s+(\w+)\s+_IO[RW]*\s*\(", text)
    assert len(requests) > 100
    assert sorted(row[0] for row in ROWS) == sorted(requests)


def test_each_row_names_real_calls_and_a_driver():
    for request, names, tested in ROWS:
        calls = re.findall(r"`(\w+)\.(\w+)`", names)
        assert re.match(f"{DRIVERS}|no test driver" if calls else "not sent", tested), request
        for owner, attribute in calls:
            assert hasattr(getattr(v4l2, owner, None) or getattr(radio, owner), attribute), request

"""docs/v4l2-coverage.md is true to the code. test_constants.py checks that it lacks no ioctl."""

import re

from tests.support.needs import ROOT
from v4lkit import v4l2
from v4lkit.v4l2 import radio

PAGE = (ROOT / "docs/v4l2-coverage.md").read_text().partition("## Older interfaces")[0]
ROWS = re.findall(r"^\| `(\w+)` \| (.*) \| (.+) \|$", PAGE, re.MULTILINE)
DRIVERS = "vivid|vimc|vim2m|vicodec|v4l2loopback|crossbar|uvcvideo"


def test_each_row_names_real_calls_and_a_driver():
    assert len(ROWS) > 100
    for request, names, tested in ROWS:
        calls = re.findall(r"`(\w+)\.(\w+)`", names)
        assert re.match(f"{DRIVERS}|no test driver" if calls else "not sent", tested), request
        for owner, attribute in calls:
            assert hasattr(getattr(v4l2, owner, None) or getattr(radio, owner), attribute), request

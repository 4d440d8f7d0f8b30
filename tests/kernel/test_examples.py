import pytest

from tests.support import drivers, manual


@pytest.mark.parametrize("page", manual.pages_with_examples(guest=True), ids=lambda p: p.name)
def test_examples_run(page, tmp_path, monkeypatch, fresh_vivid, rc_loopback, plug):
    monkeypatch.chdir(tmp_path)
    drivers.reload("v4l2loopback")
    drivers.reload("vimc")
    if page.name == "webcams.md":
        plug()
    manual.run_examples(page)

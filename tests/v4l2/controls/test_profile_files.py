import json

import pytest

from v4lkit import FormatError
from v4lkit.v4l2._controls import profile

VALUES = {"brightness": 7, "name": "caf\u00e9", "mute": True}
TEXT = json.dumps({"version": 1, "controls": VALUES}, indent=1, ensure_ascii=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_file_reads_the_same(tmp_path, encoding):
    (tmp_path / "p.json").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert profile.values_in(tmp_path / "p.json") == VALUES


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"[1]", "no control profile"),
        (b'{"controls": {}}', '"version": 1'),
        (b'{"version": 2, "settings": []}', "version 2 .* Upgrade"),
        (b'{"version": 1, "controls": {"a": 1, "a": 2}}', "'a' appears twice"),
        (TEXT.encode("cp1252"), "Save it as UTF-8"),
    ],
    ids=range(7),
)
def test_bad_files_are_refused(tmp_path, data, message):
    (tmp_path / "p.json").write_bytes(data)
    with pytest.raises(FormatError, match=message):
        profile.values_in(tmp_path / "p.json")


def test_an_endless_file_is_refused():
    with pytest.raises(FormatError, match="limit"):
        profile.values_in("/dev/zero")


@pytest.mark.parametrize("values", [{}, VALUES])
def test_saved_files_are_plain_json(tmp_path, values):
    profile.save(tmp_path / "p.json", profile.build(values))
    saved = json.loads((tmp_path / "p.json").read_text())
    assert saved == {"kind": "v4lkit control profile", "version": 1, "controls": values}

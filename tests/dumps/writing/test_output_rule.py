"""What existed stays whole until its replacement is whole, and no input is written over."""

import gzip
import os
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.support.dumps import contents
from v4lkit import Dump, FormatError, Recorder, save
from v4lkit.cli import main

pytestmark = pytest.mark.filterwarnings("error")

OLD = np.arange(5, dtype=np.uint8).repeat(48 * 64).reshape(5, 48, 64, 1)
NEW = np.zeros((200, 200, 3), np.uint8)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("a.raw", OLD)


def state():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def record(target, frames, **options):
    with Recorder(target, block=True, **options) as recorder:
        for frame in frames:
            recorder.write(frame)


@pytest.mark.parametrize("write", [save, record])
@pytest.mark.parametrize("options", [{}, {"describe": False}, {"kind": "y4m"}], ids=str)
def test_a_failed_write_leaves_the_old_file_and_its_sidecar(write, options):
    before, limits = state(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
    try:
        with pytest.raises(OSError, match=r"a\.raw"):
            write("a.raw", [NEW], **options)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert state() == before
    write("a.raw", [NEW], **options)
    assert set(state()) == ({"a.raw"} if options else {"a.raw", "a.raw.json"})


@pytest.mark.parametrize("write", [save, record])
@pytest.mark.parametrize("target", ["a.raw", "link.raw", "a.raw.json"])
def test_frames_never_replace_the_open_file_that_they_come_from(write, target):
    os.link("a.raw", "link.raw")
    before = state()
    with Dump("a.raw") as dump:
        for frames in dump, (frame.copy() for frame in dump[:2]):
            with pytest.raises(FormatError, match="is an input"):
                write(target, frames, kind="raw")
        kept = list(dump[:2])
    assert state() == before
    write("a.raw", kept)
    assert len(Dump("a.raw")) == 2


def test_a_recording_waits_while_the_old_file_is_being_read():
    before = state()
    with Dump("a.raw") as dump, Recorder("a.raw", block=True, queue_bytes=1) as recorder:
        for frame in dump:
            recorder.write(frame.to("RGB"))
            assert state().items() >= before.items()
    assert (len(Dump("a.raw")), str(Dump("a.raw").format), len(state())) == (5, "RGB24 64x48", 2)


def test_a_compressed_file_keeps_its_description(capsys):
    Path("a.raw.gz").write_bytes(gzip.compress(Path("a.raw").read_bytes()))
    os.unlink("a.raw")
    before = state()
    assert main(["convert", "a.raw.gz", "--to", "UYVY", "-o", "a.raw"]) == 1
    assert "a.raw.json describes an input" in capsys.readouterr().err and state() == before
    save("a.raw", NEW)
    assert contents(Dump("a.raw.gz")) == [each.tobytes() for each in OLD]


def test_writing_through_a_link_retires_the_sidecar_of_its_target():
    os.symlink("a.raw", "link.raw")
    save("link.raw", NEW)
    assert sorted(state()) == ["a.raw", "link.raw", "link.raw.json"]


def test_a_join_with_a_failed_input_keeps_the_older_output(capsys):
    assert main(["convert", "a.raw", "a.raw", "-o", "all.y4m"]) == 0
    assert main(["convert", "a.raw", "typo.raw", "-o", "all.y4m"]) == 1
    assert "all.y4m is left as it was" in capsys.readouterr().err
    assert len(Dump("all.y4m")) == 10


def test_no_clobber(capsys):
    save("f_2.png", NEW)
    before = state()
    for write in save, record:
        with pytest.raises(FileExistsError, match="overwrite=False"):
            write("a.raw", [NEW], overwrite=False)
    assert main(["convert", "a.raw", "--no-clobber", "-o", "f_%d.png"]) == 1
    assert "f_2.png exists, and --no-clobber keeps it" in capsys.readouterr().err
    assert state().items() >= before.items()

    def racing():
        yield NEW
        Path("b.y4m").write_bytes(b"theirs")

    with pytest.raises(FileExistsError):
        save("b.y4m", racing(), overwrite=False)
    assert Path("b.y4m").read_bytes() == b"theirs"


def test_a_descriptor_is_written_to_and_never_replaced():
    Path("all").write_bytes(b"earlier")
    with open("all", "ab") as out:
        command = [sys.executable, "-m", "v4lkit", "convert", "a.raw", "-o", "/dev/stdout"]
        subprocess.run(command, stdout=out, check=True, timeout=120)
        save(f"/dev/fd/{out.fileno()}", OLD[4])
    assert Path("all").read_bytes() == b"earlier" + OLD.tobytes() + OLD[4].tobytes()
    with open("a.raw", "ab") as out, pytest.raises(FormatError, match="file of an input"):
        save(out, Dump("a.raw"))
    assert sorted(state()) == ["a.raw", "a.raw.json", "all"]

"""A format from a kernel that is newer than the table."""

import pickle

import numpy as np

import v4lkit
from v4lkit.pixels._internal import format_from_driver, format_to_driver

CODE = int.from_bytes(b"ZZ99", "little")


def test_it_keeps_its_stride_wherever_it_goes(tmp_path):
    fmt = format_from_driver(CODE, 100, 4, bytesperline=[256])
    assert fmt.strides == pickle.loads(pickle.dumps(fmt)).strides == (256,)
    assert format_to_driver(fmt)["bytesperline"] == (256,)
    frame = v4lkit.Frame(bytes(range(256)) * 4, fmt)
    assert np.asarray(frame).reshape(-1, fmt.strides[0]).shape == (4, 256)
    v4lkit.save(tmp_path / "frame.raw", frame)
    (again,) = v4lkit.Dump(tmp_path / "frame.raw")
    assert (again.format.strides, bytes(again)) == ((256,), bytes(frame))


def test_no_stride_is_made_up():
    assert format_from_driver(CODE, 100, 4, bytesperline=[0]).strides == ()
    assert (
        format_from_driver(int.from_bytes(b"MJPG", "little"), 8, 8, bytesperline=[8]).strides == ()
    )

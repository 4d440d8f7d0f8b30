import os
import pickle

import numpy as np
from distributed import Client, LocalCluster

from tests.support.dumps import noise
from v4lkit import Converter, Dump, Format

FMT = Format("NV12", 64, 48, range="full")


def write_clip(path):
    """Gray frames, so that each RGB sample equals the luma."""
    luma = np.frombuffer(noise(20 * 48 * 64), np.uint8).reshape(20, 48, 64)
    path.write_bytes(b"".join(each.tobytes() + b"\x80" * 1536 for each in luma))
    return np.repeat(luma[..., None], 3, axis=3)


def test_only_the_frames_asked_for_are_read(tmp_path):
    rgb = write_clip(tmp_path / "a.raw")
    array = Dump(tmp_path / "a.raw", FMT).to_dask(frames_per_chunk=6, flip="v")
    assert (array.shape, array.dtype, array.chunks[0]) == (rgb.shape, np.uint8, (6, 6, 6, 2))
    os.truncate(tmp_path / "a.raw", 6 * 4608)
    np.testing.assert_array_equal(array[1:6:2, 5].compute(), rgb[1:6:2, -6])


def test_on_two_worker_processes(tmp_path):
    rgb = write_clip(tmp_path / "a.raw")
    dump = Dump(tmp_path / "a.raw", FMT)
    array = dump[2:].to_dask("RGB", frames_per_chunk=3)
    converter = pickle.loads(pickle.dumps(Converter(FMT, "RGB")))
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        pids = client.run(os.getpid)
        assert len({os.getpid(), *pids.values()}) == 3
        for worker in pids:
            np.testing.assert_array_equal(client.compute(array, workers=[worker]).result(), rgb[2:])
        np.testing.assert_allclose(array.mean(axis=0).compute(), rgb[2:].mean(axis=0))
        np.testing.assert_array_equal(client.submit(converter, dump[7]).result(), rgb[7])

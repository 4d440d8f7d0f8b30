"""How far each converter's result is from BT.601's formula, or from bilinear demosaicing."""

import cv2
import numpy as np
from _jobs import Job

_TO_YUV = np.array([[0.299, 0.587, 0.114], [-0.299, -0.587, 0.886], [0.701, -0.587, -0.114]])
_TO_YUV *= np.array([[219], [224 / 1.772], [224 / 1.402]]) / 255
_ZERO = np.array([16, 128, 128])
_BORDER = 2  # peers differ in how they demosaic the edge


def _yuv(job: Job) -> np.ndarray:
    """The source's samples, with chroma repeated."""
    width, height = job.source.size
    name = job.source.pixel_format.name
    if name == "YUYV":
        rows = job.data.reshape(height, -1)
        planes = [rows[:, ::2], rows[:, 1::4], rows[:, 3::4]]
    else:
        luma, chroma = np.split(job.data, [width * height])
        pair = chroma.reshape(-1, 2).T if name == "NV12" else chroma.reshape(2, -1)
        planes = [luma.reshape(height, width), *pair.reshape(2, height // 2, -1).repeat(2, 1)]
    return np.dstack([planes[0], planes[1].repeat(2, 1), planes[2].repeat(2, 1)])


def _bilinear(mosaic: np.ndarray) -> np.ndarray:
    y, x = np.indices(mosaic.shape) % 2
    square, cross = np.outer([1, 2, 1], [1, 2, 1]), np.array([[0, 1, 0], [1, 4, 1], [0, 1, 0]])
    kernels = square / 4, cross / 4, square / 4
    return np.dstack([cv2.filter2D(mosaic * (x + y == i) * 1.0, -1, kernels[i]) for i in range(3)])


def exact(job: Job) -> np.ndarray:
    width, height = job.source.size
    family = job.source.pixel_format.family
    if family == "bayer":
        return _bilinear(job.data.reshape(height, width))
    if family == "yuv":
        return np.clip((_yuv(job) - _ZERO) @ np.linalg.inv(_TO_YUV).T, 0, 255)
    yuv = job.data.reshape(height, width, 3) @ _TO_YUV.T + _ZERO
    chroma = yuv[..., 1:].reshape(height // 2, 2, width // 2, 2, 2).mean(axis=(1, 3))
    return np.concatenate([yuv[..., 0], *chroma.transpose(2, 0, 1)], axis=None)


def largest_error(job: Job, who: str, expected: np.ndarray) -> float:
    job.calls[who]()
    result = job.results["v4lkit" if who == "v4lkit" else "peer"]
    if expected.ndim == 1:
        return float(abs(result - expected).max())
    result = result.reshape(*expected.shape[:2], -1)
    rgb = result if result.shape[2] == 3 else result[..., 2::-1]
    return float(abs(rgb - expected)[_BORDER:-_BORDER, _BORDER:-_BORDER].max())

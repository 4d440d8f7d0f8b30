"""The last stages on the way to a model's input: the border, the scale and the layout."""

from typing import Any

import numpy as np

from ..task import Task, Tensor
from .geometry import Turn
from .graph import Line, apply, bordered, outputs, stage, struct
from .interleave import join
from .picture import FULL8, FULL16, Picture


def _normalized(line: Line, dtype: np.dtype[Any], scale: float, bias: float) -> Line:
    if dtype == np.float16:
        with np.errstate(over="ignore"):
            table = (np.arange(256**line.size) * scale + bias).astype(np.float16)
        return apply(f"lookup_{line.type}_u16", [line], 2, table.view(np.uint16))
    if dtype == np.float32:
        params = struct("vk_affine", scale=scale, bias=bias)
        return apply(f"affine_{line.type}_f32", [line], 4, params)
    return line


def tensor_planes(picture: Picture, task: Task, tensor: Tensor, deep: bool) -> list[Line]:
    coding, turn = FULL16 if deep else FULL8, Turn.of(task)
    letters = task.target.pixel_format._storage.planes[0].samples
    lines = [picture[letter].recoded(coding).line for letter in letters]
    (width, height), (left, top) = turn.swapped(task.target.size), turn.swapped(task.place[:2])
    inside = lines[0].width, lines[0].height
    left = width - inside[0] - left if turn.upwards else left
    rows = np.arange(height) - top
    lines = [line.take(np.where((rows >= 0) & (rows < inside[1]), rows, -1)) for line in lines]
    scales = [1 / (coding.top * std) for std in tensor.std]
    biases = [-mean / std for mean, std in zip(tensor.mean, tensor.std, strict=True)]
    if tensor.dtype == np.float32 and len(lines) == 3 and not deep:
        params = struct("vk_normalize", scale=scales, bias=biases, pad=tensor.pad, left=left)
        lines = outputs(stage("normalize3", lines, params, width=width), 4, 3)
    else:
        for i, line in enumerate(lines):
            pad = tensor.pad[i] * coding.top // 255
            whole = line if inside == (width, height) else bordered(line, left, width, pad)
            lines[i] = _normalized(whole, tensor.dtype, scales[i], biases[i])
    if tensor.channels_first or len(lines) == 1:
        return lines
    return [join(lines) if lines[0].size < 4 else apply("join3_u32", lines, 12)]

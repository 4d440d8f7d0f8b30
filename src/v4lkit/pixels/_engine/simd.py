"""Chooses the instruction set."""

import functools
import os

from ..._native._convert import lib
from .._formats.checks import choice

_LEVELS = {
    "scalar": lib.VK_SCALAR,
    "neon": lib.VK_NEON,
    "avx2": lib.VK_AVX2,
    "avx512": lib.VK_AVX512,
}


@functools.cache
def _best_up_to(cap: str) -> str:
    highest = _LEVELS[choice("V4LKIT_SIMD", cap.strip() or "avx512", _LEVELS)]
    usable = [name for name, n in _LEVELS.items() if n <= highest and lib.vk_level_supported(n)]
    return usable[-1]


def simd_level() -> str:
    """The instruction set in use: the CPU's best, capped by the variable V4LKIT_SIMD."""
    return _best_up_to(os.environ.get("V4LKIT_SIMD", ""))


def native_level() -> int:
    level: int = _LEVELS[simd_level()]
    return level

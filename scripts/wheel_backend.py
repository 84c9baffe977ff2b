"""maturin's build backend, made to copy PARI into the wheel under a private name.

By itself, it leaves a wheel for pip linked to the system's PARI. A SageMath or cypari2 that links the same library
would then share its stack and its error handlers with northcott.
"""

from collections.abc import Mapping
from typing import Any

import maturin
from maturin import build_sdist, get_requires_for_build_sdist, get_requires_for_build_wheel

__all__ = ["build_sdist", "build_wheel", "get_requires_for_build_sdist", "get_requires_for_build_wheel"]


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    # Without a value, this option replaces maturin's `--compatibility off` by the oldest tag that fits.
    arguments = [*maturin.get_maturin_pep517_args(config_settings), "--compatibility"]
    return str(maturin.build_wheel(wheel_directory, {"maturin.build-args": arguments}, metadata_directory))

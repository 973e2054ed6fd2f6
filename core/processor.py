"""Chooses the instruction set that kernels are compiled for. Must run before numba loads."""

import importlib
import os
import platform
import sys

_V3 = ("AVX", "AVX2", "FMA3", "F16C", "SSE42", "POPCNT", "BMI", "BMI2", "LZCNT", "MOVBE")
_V4 = (*_V3, "AVX512F", "AVX512CD", "AVX512BW", "AVX512DQ", "AVX512VL")


def supported_levels() -> list[str]:
    """The levels this processor can run, fastest first."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return ["generic"]
    # NumPy's table also checks that the operating system saves the wide registers.
    has = importlib.import_module("numpy._core._multiarray_umath").__cpu_features__

    levels = {"x86-64-v4": _V4, "x86-64-v3": _V3}
    usable = [name for name, needs in levels.items() if all(has.get(f, False) for f in needs)]
    return [*usable, "generic"]


def choose_level() -> None:
    """In the executable, name a standard level, so that the shipped kernels match.

    From source numba compiles for the very processor, unless WEAROUT_CPU names a level.
    """
    asked = os.environ.get("WEAROUT_CPU")
    if not asked and not getattr(sys, "frozen", False):
        return
    levels = supported_levels()
    level = asked if asked in levels else levels[0]
    os.environ["NUMBA_CPU_NAME"] = level
    # LLVM keeps to 256-bit vectors at this level unless told otherwise.
    os.environ["NUMBA_CPU_FEATURES"] = "-prefer-256-bit" if level == "x86-64-v4" else ""

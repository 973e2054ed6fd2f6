"""Compiles a kernel without numba's reference counting."""

from typing import Any, TypeVar, cast

F = TypeVar("F")


def uncounted(compiled: F) -> F:
    """Goes above `@kernel`, on a kernel that neither makes nor returns an array.

    Each array that a kernel unpacks from a tuple otherwise costs two atomic calls. In a sampler's
    inner loop they take longer than the arithmetic, and threads that share the array queue for it.
    """
    cast(Any, compiled).targetoptions["_nrt"] = False
    return compiled

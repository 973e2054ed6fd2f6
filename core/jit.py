"""The one decorator for compiled kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

from core.processor import choose_level

choose_level()

import numba  # noqa: E402
from numba.core import event  # noqa: E402

from core.kernel_cache import KernelCache  # noqa: E402

F = TypeVar("F", bound=Callable[..., Any])


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(
    *, inline: bool = False, reorder: bool = False, uncounted: bool = False
) -> Callable[[F], F]: ...
def kernel(
    function: Any = None, /, *, inline: bool = False, reorder: bool = False, uncounted: bool = False
) -> Any:
    """Compile a serial function that releases the GIL and divides as NumPy does.

    `inline` copies the body into callers, which lets their loops vectorise. `reorder` lets
    sums be regrouped and multiply-adds fused. Infinities and NaN always keep their meaning,
    because -inf is a valid log density. Closures are not supported: they cannot be cached.

    `uncounted` drops numba's reference counting, for a kernel that neither makes nor returns an
    array. Each array unpacked from a tuple otherwise costs two atomic calls, which in a sampler's
    inner loop take longer than the arithmetic and make threads queue.
    """

    def compile_later(plain: F) -> F:
        dispatcher = numba.njit(
            nogil=True,
            error_model="numpy",
            forceinline=inline,
            fastmath={"reassoc", "contract"} if reorder else False,
            no_cfunc_wrapper=True,
        )(plain)
        if uncounted:
            dispatcher.targetoptions["_nrt"] = False
        if plain.__module__.startswith("core.") and not plain.__closure__:
            dispatcher._cache = KernelCache(plain)
        return cast(F, dispatcher)

    return compile_later(function) if function else compile_later


class _Compilations(event.Listener):
    running = 0
    total = 0

    def on_start(self, _: Any) -> None:
        self.running += 1
        self.total += 1

    def on_end(self, _: Any) -> None:
        self.running -= 1


compilations = _Compilations()
"""How many kernels are being compiled now (`running`), and have been since the start."""
event.register("numba:compile", compilations)

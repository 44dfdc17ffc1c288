"""The one way that kernel functions are compiled.

A function that handles records takes `work` first, even if it has no other use for it. Compiled
code is linked by name, and of all its argument types only that one names the variant in the same
way in every process. Without it, two variants loaded from the cache would call each other's code.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import overload, register_jitable

from .layout import FLEET, RICH, has_traffic, variant_of

F = TypeVar("F", bound=Callable[..., Any])

# Without numba's runtime, passing arrays between functions costs no reference counting.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def jit(function: F) -> F:
    """Compile a function with its compiled callers. Called from Python, it runs as Python."""
    # Left unset, `forceinline` is inherited from the caller, and compiling takes minutes.
    return cast(F, register_jitable(**OPTIONS, forceinline=False)(function))


def inline(function: F) -> F:
    """Like `jit`, for a function called so often that the call itself would be felt."""
    return cast(F, register_jitable(**OPTIONS, forceinline=True)(function))


def rich_or(plain: Callable[..., Any], *, inlined: bool = True) -> Callable[[F], F]:
    """Make a function of the rich and fleet variants. The plain one compiles only `plain`."""
    return _only_if(lambda variant, _: variant >= RICH, plain, inlined)


def fleet_or(other: Callable[..., Any], *, inlined: bool = True) -> Callable[[F], F]:
    """Make a function of the fleet variant. The others compile only `other`."""
    return _only_if(lambda variant, _: variant >= FLEET, other, inlined)


def traffic_or(other: Callable[..., Any], *, inlined: bool = True) -> Callable[[F], F]:
    """Make a function for days with traffic. The others compile only `other`."""
    return _only_if(lambda _, in_traffic: in_traffic, other, inlined)


def _only_if(
    needs: Callable[[int, bool], bool], simple: Callable[..., Any], inlined: bool
) -> Callable[[F], F]:
    def decorate(full: F) -> F:
        def either(work: Any, *arguments: Any) -> Any:
            chosen = full if needs(variant_of(work), has_traffic(work)) else simple
            return chosen(work, *arguments)

        def choose(work: Any, *arguments: Any) -> Callable[..., Any]:
            return full if needs(work.variant, work.has_traffic) else simple

        overload(either, jit_options={**OPTIONS, "forceinline": inlined}, strict=False)(choose)
        return cast(F, either)

    return decorate

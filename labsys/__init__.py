"""Laboratory data system for oven-dried soil moisture tests. `solve` is the only public Python."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from samples.soil.solver.solution import solve

__all__ = ["solve"]

VERSION = "0.2.0"


def __getattr__(name: str) -> object:
    # Loaded on first use, so that no command pays for it at start-up.
    if name == "solve":
        from samples.soil.solver.solution import solve

        return solve
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

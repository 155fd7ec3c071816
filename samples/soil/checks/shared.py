"""Flags that most of a list has in common, so that a page or a report can say them once."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from samples.soil.flags import Code, Flag, Severity

_FEWEST_ROWS = 4


class SharedFlag(NamedTuple):
    example: Flag  # the first row's
    rows: int
    of: int

    @property
    def summary(self) -> str:
        return f"{self.example.code.fault}: {self.rows:,} of {self.of:,}"


def shared_flags(rows: Iterable[Iterable[Flag]]) -> dict[Code, SharedFlag]:
    """The warnings on more than half of the rows, given each row's flags.

    An error, or a flag with a repair, needs work on its own row and is never folded away.
    """
    found: dict[Code, list[Flag]] = defaultdict(list)
    total = 0
    for flags in rows:
        total += 1
        for code, flag in {flag.code: flag for flag in flags}.items():
            found[code].append(flag)
    return {
        code: SharedFlag(flags[0], len(flags), total)
        for code, flags in found.items()
        if len(flags) >= _FEWEST_ROWS and 2 * len(flags) > total
        if flags[0].severity is Severity.WARNING and not any(flag.repairs for flag in flags)
    }

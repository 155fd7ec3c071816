"""Which logged sample a row of a sheet means, whether the sheet is typed or imported.

A wrong match is worse than a twin, so a sample that the row contradicts is only ever offered as a choice.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, IntEnum
from functools import lru_cache
from typing import Generic, NamedTuple, Protocol, TypeVar

from samples.formats.ags4.spelling import in_ascii
from samples.models import Test
from samples.models.site import folded
from samples.soil.display import length
from samples.soil.entry import can_key, spellings, twin_key
from samples.soil.units import Units

_T = TypeVar("_T", bound=Hashable)
SAME_DEPTH_M = Decimal("0.0051")  # depths are printed to the centimetre
_TENTH_OF_A_FOOT_M = Decimal("0.03048")
_MOST_ALIKE = 50  # no more samples than this are looked at under one name or at one depth
_SHORTEST_ID = 4  # a shorter one may be any sheet's running number
_UNFINISHED = (Test.State.WAITING, Test.State.IN_PROGRESS, Test.State.RETURNED)


class Naming(Protocol):
    """What a row says of its sample, or what a sample is logged with."""

    @property
    def reference(self) -> str: ...
    @property
    def sample_type(self) -> str: ...
    @property
    def client_id(self) -> str: ...
    @property
    def top_m(self) -> Decimal | None: ...
    @property
    def bottom_m(self) -> Decimal | None: ...


class Need(IntEnum):
    """How a sample stands to the row's kind of test, from the likeliest home for the row to the least."""

    HOLDS = 0  # it has these very masses
    WAITING = 1
    DONE = 2
    UNORDERED = 3


def need_of(states: Collection[str]) -> Need:
    """By the states of a sample's own tests of the row's kind."""
    if any(state in _UNFINISHED for state in states):
        return Need.WAITING
    return Need.DONE if any(state != Test.State.CANCELLED for state in states) else Need.UNORDERED


class Doubt(Enum):
    SEVERAL = "More than one sample fits."
    DEPTH = "The name fits, but the depth does not."
    NAME = "The depth fits, but the name does not."
    CROSSED = "The name fits one sample, and the depth another."
    PART = "Only part of the name fits."
    BORING = "The boring is another."
    TESTED = "It fits a sample that has had this test."


@dataclass(frozen=True)
class Finding(Generic[_T]):
    sample: _T | None = None  # where nobody is asked; None for a new one
    doubt: Doubt | None = None
    choices: list[_T] = field(default_factory=list)  # where there is a doubt


class _Name(IntEnum):
    """How a row's names bear on a sample, from the most telling."""

    CLIENT_ID = 0
    SPELT = 1
    SAME = 2
    RECAST = 3  # D4 for reference 4 of type D, or one name in the other's column
    SILENT = 4
    PARTLY = 5  # one agrees and another does not
    OTHER = 6


class _Depth(IntEnum):
    TOP = 0
    INSIDE = 1
    SILENT = 2
    OUTSIDE = 3


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Equal for S1 and S-1, and for a name and its spelling in an AGS4 export."""
    return name and can_key(in_ascii(name))


_unpadded = lru_cache(maxsize=4096)(twin_key)


def depths_agree(one: Decimal | None, other: Decimal | None) -> bool:
    return one is None or other is None or abs(one - other) <= SAME_DEPTH_M


def described(boring: str, sample: Naming, units: Units) -> str:
    """Enough to tell it from its neighbours: WS03 B7 at 2.00–2.40 m."""
    name, kind = sample.reference or sample.client_id, sample.sample_type
    if kind and sample.reference[:1].isdigit() and kind.isalpha():
        name = f"{kind}{name}"
    elif kind and not name.startswith(kind):
        name = f"{name} ({kind})".strip()
    depths = "–".join(length(each, units) for each in (sample.top_m, sample.bottom_m) if each is not None)
    at = "" if sample.top_m is None else f"at {depths} {units.length}"
    return " ".join(filter(None, (boring, name, at)))


class _Keys:
    __slots__ = ("client_id", "kind", "naming", "recast", "reference")

    def __init__(self, naming: Naming, boring: str = "") -> None:
        self.naming, self.kind = naming, name_key(naming.sample_type)
        self.reference, self.client_id = name_key(naming.reference), name_key(naming.client_id)
        names = []
        if self.kind and self.reference:
            names = [f"{self.kind} {self.reference}", f"{self.reference} {self.kind}"]
        if boring and self.reference:
            names += [f"{name_key(boring)} {name}" for name in (self.reference, *names)]
        self.recast = set(map(_unpadded, names))

    def all(self) -> set[str]:
        return {_unpadded(name) for name in (self.reference, self.client_id) if name} | self.recast


def _verdicts(row: _Keys, own: _Keys) -> Iterator[_Name]:
    if row.kind and own.kind and row.kind != own.kind:
        yield _Name.OTHER
    if row.reference and row.reference == own.reference:
        yield _Name.SPELT if folded(row.naming.reference) == folded(own.naming.reference) else _Name.SAME
    elif row.reference:
        recast = _unpadded(row.reference) in own.recast or _unpadded(own.reference) in row.recast
        if recast or row.reference == own.client_id:
            yield _Name.RECAST
        elif own.reference and row.reference != own.kind:
            yield _Name.OTHER
    if row.client_id and row.client_id == own.client_id:
        yield _Name.CLIENT_ID
    elif row.client_id:
        if _unpadded(row.client_id) in own.recast or row.client_id == own.reference:
            yield _Name.RECAST
        elif own.client_id:
            yield _Name.OTHER


def _by_name(row: _Keys, own: _Keys) -> _Name:
    verdicts = set(_verdicts(row, own))
    if _Name.OTHER in verdicts and len(verdicts) > 1:
        return _Name.PARTLY
    return min(verdicts, default=_Name.SILENT)


def _by_depth(row: Naming, own: Naming) -> _Depth:
    if row.top_m is None or own.top_m is None:
        return _Depth.SILENT
    if depths_agree(row.top_m, own.top_m):
        return _Depth.TOP
    # A sheet in feet gives a depth that was logged in metres only to a tenth of a foot.
    in_feet = row.top_m and not row.top_m % _TENTH_OF_A_FOOT_M
    slack = _TENTH_OF_A_FOOT_M / 2 if in_feet else SAME_DEPTH_M
    lowest = row.top_m if row.bottom_m is None else row.bottom_m
    bottom = own.top_m if own.bottom_m is None else own.bottom_m
    return _Depth.INSIDE if own.top_m - slack <= row.top_m and lowest <= bottom + slack else _Depth.OUTSIDE


def lies_outside(row: Naming, own: Naming) -> bool:
    return _by_depth(row, own) is _Depth.OUTSIDE


def references_in(name: str) -> set[str]:
    """The folded references that a name may stand for, to narrow a query: D4 may be 4."""
    parts = name_key(name).split("-")
    return {folded(each) for part in (name, *parts) for each in spellings(part)}


def is_as_logged(row: Naming, own: Naming) -> bool:
    """Whether the row names the sample in the sample's own way, so that what more it says may be taken in."""
    keys, own_keys = _Keys(row), _Keys(own)
    same = not keys.reference or not own_keys.reference or keys.reference == own_keys.reference
    plain = {_Name.RECAST, _Name.OTHER}.isdisjoint(_verdicts(keys, own_keys))
    return same and plain and depths_agree(row.top_m, own.top_m)


def _centimetres(metres: Decimal) -> int:
    return int((100 * metres).to_integral_value("ROUND_HALF_UP"))


class _Fit(NamedTuple):
    keys: _Keys
    name: _Name
    depth: _Depth
    need: Need

    @property
    def is_named(self) -> bool:
        return self.name < _Name.SILENT

    @property
    def is_placed(self) -> bool:
        return self.depth < _Depth.SILENT

    @property
    def is_expected(self) -> bool:
        return self.need <= Need.WAITING


class Shelf(Generic[_T]):
    """The samples of one boring, or of `several` for rows that name none. A search takes bounded work."""

    def __init__(self, *, several: bool = False) -> None:
        self._several = several
        self._keys: dict[_T, _Keys] = {}
        self._index: dict[Hashable, list[_T]] = defaultdict(list)
        self._scales: set[int] = set()
        self._types: set[str] = set()

    def add(self, item: _T, naming: Naming, boring: str) -> None:
        keys = self._keys[item] = _Keys(naming, boring)
        self._types.add(keys.kind)
        top = None if naming.top_m is None else _centimetres(naming.top_m)
        for name in keys.all():
            self._index[name].append(item)
            self._index[name, top].append(item)
        if top is not None and not self._several:
            # In cells as long as the sample, so that one long sample does not slow the search for the rest.
            scale = (0 if naming.bottom_m is None else _centimetres(naming.bottom_m) - top).bit_length()
            self._scales.add(scale)
            self._index[scale, top >> scale].append(item)

    def _near(self, row: _Keys) -> tuple[list[_T], bool]:
        """The samples that share a name or a depth with the row, and whether all that could fit are there."""
        names = sorted(row.all())
        named = [self._index.get(name, []) for name in names]
        places: list[Hashable] = []
        if row.naming.top_m is not None:
            top = _centimetres(row.naming.top_m)
            places += [(name, near) for name in names for near in (top - 1, top, top + 1)]
            for scale in sorted(self._scales):
                first, last = (top - 2) >> scale, (top + 2) >> scale
                places += [(scale, cell) for cell in range(first - 1, last + 1)]
        placed = [self._index[place] for place in places if place in self._index]
        items = dict.fromkeys(item for each in (*named, *placed) for item in each[:_MOST_ALIKE])
        telling = placed if placed and not self._several else named
        return list(items), all(len(each) <= _MOST_ALIKE for each in telling)

    def find(self, row: Naming, need: Callable[[_T], Need], *, is_result: bool = True) -> Finding[_T]:
        """A row that is no result describes a sample, so its depth is a top and no order speaks for it."""
        keys, fits = _Keys(row), {}
        near, whole = self._near(keys)
        letters = "".join(filter(str.isalpha, keys.reference))
        for item in near:
            own = self._keys[item]
            name, depth = _by_name(keys, own), _by_depth(row, own.naming)
            if name is _Name.SILENT and letters and letters in self._types and own.kind not in ("", letters):
                name = _Name.OTHER  # B4 is no D, even one that has no reference
            if depth is _Depth.INSIDE and not is_result:
                depth = _Depth.OUTSIDE
            if name not in (_Name.SILENT, _Name.OTHER) or depth < _Depth.SILENT:
                fits[item] = _Fit(own, name, depth, need(item))
        search = _Search(keys, fits, several=self._several, is_result=is_result)
        found = search.by_name() or search.by_depth() or search.doubts()
        if not whole and found.sample is not None:
            fit = fits[found.sample]
            if not (fit.is_named and fit.depth is _Depth.TOP and not found.doubt):
                return Finding(None, Doubt.SEVERAL, found.choices or [found.sample])
        return found


class _Search(Generic[_T]):
    def __init__(self, row: _Keys, fits: dict[_T, _Fit], *, several: bool, is_result: bool) -> None:
        self.row, self.fits, self.several, self.is_result = row, fits, several, is_result

    def _those(self, wanted: Callable[[_Fit], bool]) -> list[_T]:
        return [item for item, fit in self.fits.items() if wanted(fit)]

    def _least(self, items: list[_T], rank: Callable[[_Fit], tuple[int | Decimal, ...]]) -> list[_T]:
        best = min(rank(self.fits[item]) for item in items)
        return [item for item in items if rank(self.fits[item]) == best]

    def _closeness(self, fit: _Fit) -> tuple[int | Decimal, ...]:
        row, own = self.row.naming, fit.keys.naming
        off = Decimal(0)
        if fit.depth is _Depth.TOP and row.top_m is not None and own.top_m is not None:
            off = abs(row.top_m - own.top_m)
        ends_alike = None not in (row.bottom_m, own.bottom_m) and depths_agree(row.bottom_m, own.bottom_m)
        return off, not ends_alike

    def _likeliest(self, items: list[_T]) -> _T | None:
        """Of samples that fit equally well, the one that the orders point to."""
        items = self._least(items, self._closeness)
        if len(items) > 1 and self.is_result:
            needs = {self.fits[item].need for item in items}
            if self.several and Need.HOLDS not in needs and Need.DONE in needs:
                return None  # names repeat from boring to boring, and this may be a repeat of that test
            items = self._least(items, lambda fit: (fit.need,))
        return items[0] if len(items) == 1 else None

    def _among(self, sample: _T | None, choices: list[_T]) -> Finding[_T]:
        return Finding(sample, Doubt.SEVERAL, choices) if len(choices) > 1 else Finding(sample)

    def by_name(self) -> Finding[_T] | None:
        named = self._those(lambda fit: fit.is_named and fit.depth is not _Depth.OUTSIDE)
        if not named and not self._those(lambda fit: fit.is_named):
            named = self._those(self._has_own_number)
        if not named:
            return None
        best = self._least(named, lambda fit: (fit.depth, fit.name))
        sample = self._likeliest(best)
        if self.several and sample is not None and self.fits[sample].need is Need.DONE:
            client_id = self.fits[sample].keys.client_id
            if len(client_id) < _SHORTEST_ID or client_id not in (self.row.client_id, self.row.reference):
                return Finding(None, Doubt.TESTED, best)
        return self._among(sample, best)

    def _has_own_number(self, fit: _Fit) -> bool:
        """The client's id and the depth agree, and the sheet has a laboratory's number for a reference."""
        row, own = self.row, fit.keys
        alike = row.client_id and row.client_id == own.client_id and row.kind in ("", own.kind)
        others = any(each.keys is not own and each.name is _Name.PARTLY for each in self.fits.values())
        return bool(alike) and self.is_result and fit.is_placed and fit.is_expected and not others

    def by_depth(self) -> Finding[_T] | None:
        tops = self._those(lambda fit: fit.name is _Name.SILENT and fit.depth is _Depth.TOP)
        around = self._those(lambda fit: fit.name is _Name.SILENT and fit.depth is _Depth.INSIDE)
        # A name of its own may make the row a piece of the sample around it.
        around = [
            item
            for item in around
            if not self.row.client_id and self.row.reference in ("", self.fits[item].keys.kind)
        ]
        if not (tops or around) or self._those(lambda fit: fit.is_named and fit.is_expected):
            return None
        if not tops:
            sample = self._likeliest(around)
            if sample is not None and self.fits[sample].need is Need.DONE:
                return Finding(None, Doubt.TESTED, around)
            return self._among(sample, around)
        rivals = [item for item in around if self.fits[item].is_expected]
        needs = {self.fits[item].need for item in tops}
        held = Need.HOLDS not in needs and any(self.fits[item].need is Need.HOLDS for item in rivals)
        yields = rivals and (held or needs == {Need.UNORDERED})
        return self._among(self._likeliest(rivals if yields else tops), tops + rivals)

    def _is_untested(self, fit: _Fit) -> bool:
        return self.is_result and fit.need is Need.UNORDERED

    def doubts(self) -> Finding[_T]:
        """References may repeat down a boring, but beside an untested sample a slip is likelier."""
        named = self._those(lambda fit: fit.is_named)
        partly = self._those(lambda fit: fit.name is _Name.PARTLY)
        placed = self._those(lambda fit: fit.is_placed and fit.name is not _Name.PARTLY)
        if not self._those(lambda fit: fit.is_expected or (fit.is_named and self._is_untested(fit))):
            return Finding()
        if named:
            crossed = self._those(lambda fit: fit.is_placed)
            return Finding(None, Doubt.CROSSED if crossed else Doubt.DEPTH, named + partly + placed)
        return Finding(None, Doubt.PART if partly else Doubt.NAME, partly + placed)

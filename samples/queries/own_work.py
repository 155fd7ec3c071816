"""Which tests hold a person's own reading, so that somebody else must approve them."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

from django.db.models import F, Q, QuerySet

from samples.accounts.models import User
from samples.models import Contribution, FormerName, Specimen, Test, Weighing
from samples.models.prepared import Prepared, Replanned

Part = Contribution.Part
_Words = tuple[str, ...]
_WHY = {
    Part.MASS: "you entered or corrected one of its masses",
    Part.VOLUME: "you entered or corrected a reading of its volume",
    Part.READING: "you entered or corrected a can’s blows, penetration or limit",
    Part.NAMED: "you are or were named as its tester",
}
_FOUND_NON_PLASTIC = "you found the soil non-plastic"
_BETWEEN_NAMES = re.compile(r"[,;/&+|()]|\s(?:and|with|-)\s", re.IGNORECASE)
_NOT_UNDONE = Q(source_import__undone_at=None)


@lru_cache(maxsize=1024)
def _words(text: str) -> _Words:
    return tuple(re.findall(r"\w+", text.casefold()))


def is_named(names: Collection[str], tested_by: str) -> bool:
    """Whether the field gives one of these names, alone or among others, in any case and order of words.

    A name of one word must stand by itself: “Ann” is not “Ann Smith”.
    """
    field = _words(tested_by)
    given = [sorted(_words(part)) for part in (tested_by, *_BETWEEN_NAMES.split(tested_by))]
    for name in filter(None, map(_words, names)):
        runs = (sorted(field[at : at + len(name)]) for at in range(len(field)) if len(name) > 1)
        if sorted(name) in given or sorted(name) in runs:
            return True
    return False


def _names_of(user: User) -> set[str]:
    """A former name that somebody else now bears is theirs."""
    former = FormerName.objects.filter(user=user).exclude(name__in=User.objects.values("full_name"))
    return {user.username, user.full_name, *former.values_list("name", flat=True)}


def readings() -> QuerySet[Weighing]:
    """The weighings that count as the work of whoever entered them.

    A file's masses do only where they replace stored ones. Naming a balance repeats a mass, and is none.
    """
    by_hand = ~Q(source__in=(Weighing.Source.FILE, Weighing.Source.REGISTER))
    corrected_by_file = Q(source=Weighing.Source.FILE, replaces__isnull=False) & _NOT_UNDONE
    differs = Q(replaces=None) | ~Q(confirmed="") | ~Q(text=F("replaces__text"))
    return Weighing.objects.filter(by_hand | corrected_by_file, differs)


def _cans(test_ids: Sequence[int]) -> QuerySet[Specimen]:
    return Specimen.objects.filter(test__in=test_ids, void_reason="")


@Replanned
def _weighed(user_id: int, test_ids: Sequence[int]) -> QuerySet[Weighing, int]:
    weighed = readings().filter(specimen__in=_cans(test_ids), entered_by=user_id)
    return weighed.values_list("specimen__test", flat=True)


@Prepared
def _testers(test_ids: Sequence[int]) -> QuerySet[Specimen, tuple[int, str]]:
    return _cans(test_ids).exclude(tested_by="").values_list("test", "tested_by")


@Prepared
def _stated(test_ids: Sequence[int]) -> QuerySet[Test, tuple[int, int | None, str]]:
    stated = Test.objects.filter(pk__in=test_ids).exclude(non_plastic="")
    return stated.values_list("pk", "stated_by", "stated_by_name")


@Replanned
def _recorded(user_id: int, test_ids: Sequence[int]) -> QuerySet[Contribution, tuple[Any, ...]]:
    recorded = Contribution.objects.filter(
        Q(by=user_id) | Q(by=None), _NOT_UNDONE, specimen__in=_cans(test_ids)
    )
    return recorded.order_by("part").values_list("specimen__test", "part", "tested_by", "specimen__volume")


def _hands(user: User, test_ids: Sequence[int]) -> Iterator[tuple[int, str]]:
    yield from ((pk, _WHY[Part.MASS]) for pk in _weighed(user.pk, test_ids))
    named = _testers(test_ids)
    for pk, by, name in _stated(test_ids):
        if by == user.pk:
            yield pk, _FOUND_NON_PLASTIC
        else:  # a sheet's tester, whoever typed it
            named.append((pk, name))
    for pk, part, tested_by, volume in _recorded(user.pk, test_ids):
        if part == Part.NAMED:
            named.append((pk, tested_by))
        elif part != Part.VOLUME or volume:
            yield pk, _WHY[Part(part)]
    names = _names_of(user) if named else ()
    theirs = {field for field in {field for _, field in named} if is_named(names, field)}
    yield from ((pk, _WHY[Part.NAMED]) for pk, field in named if field in theirs)


def own_work(user: User, test_ids: Sequence[int]) -> dict[int, str]:
    """Those of the tests in whose live cans or finding this person had a hand, each with how, in words."""
    found: dict[int, str] = {}
    for pk, how in _hands(user, test_ids) if test_ids else ():
        found.setdefault(pk, how)
    return found

"""The register of cans as its pages show it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from samples.models import Container, Lab, RegisteredTare, Specimen
from samples.queries.dossiers import natural_order

_DRIFT_DIGITS = 2
_LEAST_DRIFT_G = Decimal("0.02")
_RECENT_TESTS = 25


def has_drifted(old_g: Decimal, new_g: Decimal) -> bool:
    """By more than two digits of the coarser weighing."""
    digit = Decimal(1).scaleb(max(int(grams.as_tuple().exponent) for grams in (old_g, new_g)))
    return abs(new_g - old_g) > max(_DRIFT_DIGITS * digit, _LEAST_DRIFT_G)


@dataclass(frozen=True)
class CanLine:
    id: int
    number: str
    key: str
    retired: bool
    tare_g: Decimal | None
    weighed_on: date | None
    change_g: Decimal | None  # since the weighing of an earlier day
    drifted: bool
    due: bool  # never weighed, or longer ago than the laboratory allows


def can_lines(lab: Lab, keys: Iterable[str] | None = None) -> list[CanLine]:
    """Two queries, for the whole register or for the cans with these keys."""
    cans, tares = Container.objects.all(), RegisteredTare.objects.all()
    if keys is not None:
        cans = cans.filter(key__in=keys)
        tares = tares.filter(container__in=cans)
    # Of one day's entries the last corrects the others.
    by_day: dict[int, dict[date, Decimal]] = defaultdict(dict)
    for can_id, day, grams in tares.values_list("container_id", "weighed_on", "grams"):
        by_day[can_id][day] = grams
    oldest = lab.today() - timedelta(days=lab.tare_valid_days)
    lines = []
    for pk, number, key, retired in cans.values_list("pk", "number", "key", "retired"):
        last_day, masses = max(by_day[pk], default=None), list(by_day[pk].values())[-2:]
        change = masses[1] - masses[0] if len(masses) == 2 else None
        drifted = not retired and change is not None and has_drifted(*masses)
        due = not retired and (last_day is None or last_day < oldest)
        tare = masses[-1] if masses else None
        lines.append(CanLine(pk, number, key, retired, tare, last_day, change, drifted, due))
    return sorted(lines, key=lambda line: natural_order(line.key))


def recent_tests(can: Container) -> list[Specimen]:
    tests = Specimen.objects.filter(can_key=can.key).order_by("-id")
    return list(tests.select_related("sample__boring__project", "sample__result")[:_RECENT_TESTS])

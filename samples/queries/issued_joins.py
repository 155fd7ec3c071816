"""The joins that a report prints, and the approved tests that they rest on, which it need not hold."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from samples.models import Project, Sample, Specimen, Test
from samples.models.results import decode
from samples.queries import joins
from samples.queries.joins import Asked
from samples.soil import naming, parts
from samples.soil.joins import NaturalW, Referral, Specification, natural_of
from samples.soil.kinds import EXTERNAL, Kind, TestKey
from samples.soil.units import Units


class Source(NamedTuple):
    test_id: int
    approval_id: int
    words: str
    boring: str = ""  # of a curve, whose name is printed


@dataclass(frozen=True)
class Joins:
    """By sample. An issued report gives back only the first two."""

    naturals: dict[int, NaturalW] = field(default_factory=dict)
    referrals: dict[int, Referral] = field(default_factory=dict)
    sources: list[Source] = field(default_factory=list)
    asked: dict[int, Asked] = field(default_factory=dict)  # also where the curve is not approved

    @property
    def specification(self) -> Specification | None:
        return next((referral.specification for referral in self.referrals.values()), None)


def _naturals(project: Project, tests: QuerySet[Test]) -> Iterator[tuple[int, NaturalW, Source]]:
    # The tag of a stored outcome, which spares reading every other result.
    with_limits = tests.filter(
        Q(kind=Kind.LIMITS) | Q(external=True), approval__snapshot__contains='"Limits"'
    )
    samples = with_limits.values("sample")
    signed: dict[int, dict[TestKey, tuple[int, int]]] = {}
    rows = Test.objects.filter(sample__in=samples, approval__isnull=False)
    for sample, pk, approval, kind, number, external in rows.values_list(
        "sample", "pk", "approval", "kind", "number", "external"
    ):
        signed.setdefault(sample, {})[TestKey(Kind(kind), number, external)] = pk, approval
    bodies = Sample.objects.filter(pk__in=samples).values_list("pk", "boring__name", "result__body")
    for pk, boring, body in bodies.iterator(2000) if signed else ():
        whole, approved = decode(body), signed.get(pk, {})
        if (natural := natural_of(whole, approved)) and natural.approved:
            words = f"the natural w of {naming.label(boring, whole.facts, Units(project.units))}"
            yield (
                pk,
                natural,
                Source(*approved[EXTERNAL if natural.reported else parts.lead(whole.facts)], words),
            )


def of_new_report(project: Project, tests: QuerySet[Test], field_samples: Collection[int]) -> Joins:
    """For these approved `tests`, which hold a moisture test of each of `field_samples`."""
    found = Joins(asked={pk: each for pk, each in joins.referred(project.pk).items() if pk in field_samples})
    for pk, natural, source in _naturals(project, tests):
        found.naturals[pk] = natural
        found.sources.append(source)
    curves = joins.with_curves({each.test_id for each in found.asked.values()})
    usable = {key: each for key, each in joins.answers(found.asked.values(), curves).items() if each.approved}
    found.referrals.update((pk, usable[each]) for pk, each in found.asked.items() if each in usable)
    for test in (curves[pk] for pk in sorted({each.test_id for each in usable})):
        assert test.approval_id
        words = f"the compaction test of {joins.curve_name(test)}"
        found.sources.append(Source(test.pk, test.approval_id, words, test.sample.boring.name))
    return found


def lacking(project_id: int, tests: QuerySet[Test]) -> QuerySet[Test]:
    """Those of these approved `tests` that a report would print without their join."""
    curves = joins.answers(joins.referred(project_id).values())
    unusable = {asked.test_id for asked, referral in curves.items() if not referral.approved}
    cans = Specimen.objects.filter(sample=OuterRef("sample"), test__kind=Kind.MOISTURE, void_reason="")
    later = cans.filter(test__number__gt=OuterRef("number")).exclude(test__in=tests.values("pk"))
    fill = Q(kind=Kind.MOISTURE, sample__referred_to__isnull=False) & (
        Q(sample__referred_to__in=unusable) | Q(Exists(later))
    )
    newer = cans.filter(test__number__gt=OuterRef("test__number"))
    unsigned_w = cans.filter(~Exists(newer), test__approval=None)
    return tests.filter(fill | Q(Exists(unsigned_w), kind=Kind.LIMITS), external=False)

"""What follows from a sample's facts. Pages, exports and approvals all read an Assessment."""

from collections.abc import Iterator
from decimal import Decimal
from enum import StrEnum
from itertools import repeat

from samples.soil.facts import Purpose, ReportedFacts, SampleFacts, SpecimenFacts
from samples.soil.flags import Flag
from samples.soil.frozen import Frozen
from samples.soil.kinds import Kind, TestKey
from samples.soil.methods import LimitsMethod


class Basis(StrEnum):
    VOLUME = "volume"
    SATURATED = "saturated"


class Phases(Frozen):
    """w, n, S, A and Dr in per cent, densities in g/cm³; None where unknown or spoilt."""

    basis: Basis | None = None
    w: Decimal | None = None
    e: Decimal | None = None
    n: Decimal | None = None
    S: Decimal | None = None
    A: Decimal | None = None
    Dr: Decimal | None = None
    rho: Decimal | None = None
    rho_d: Decimal | None = None
    rho_sat: Decimal | None = None
    rho_sub: Decimal | None = None
    w_salt: Decimal | None = None
    needs_volume: bool = False  # “saturated” could not stand in for one


UNKNOWN = Phases()


class SpecimenResult(Frozen):
    phases: Phases = UNKNOWN
    w_uncertainty: Decimal | None = None  # ± points of w
    flags: tuple[Flag, ...] = ()
    w_in_doubt: bool = False  # a flag questions the masses, so checks that follow from them were left out
    w_compared: bool = False  # there were enough neighbours to tell an outlier
    tare_compared: bool = False  # its batch had enough like cans to tell a wrong tare


class Mean(Frozen):
    """What holds for a test as a whole: a moisture test's means, and the flags about them or about Gs."""

    test: TestKey
    phases: Phases
    flags: tuple[Flag, ...] = ()


class Trial(Frozen):
    """One can of a limits test that has a w."""

    specimen: int
    can: str
    w: Decimal
    reading: Decimal | None = None  # blows or mm; None for a thread
    factor: Decimal | None = None  # where it stands alone, w × factor is its liquid limit
    off_curve: bool = False


class FlowLine(Frozen):
    """w = intercept + slope × the reading, or its common logarithm, as the apparatus has it."""

    intercept: Decimal
    slope: Decimal


class Limits(Frozen, tag=True):
    """LL and PL are not rounded. PI and the chart's class come from the rounded ones."""

    test: TestKey
    LL: Decimal | None = None
    PL: Decimal | None = None
    PI: Decimal | None = None
    non_plastic: bool = False
    chart: str = ""
    passing_425_pct: Decimal | None = None
    method: LimitsMethod | None = None  # where a can has blows or a penetration
    trials: tuple[Trial, ...] = ()
    threads: tuple[Trial, ...] = ()
    line: FlowLine | None = None  # also while it is forming, and where it is reversed
    flags: tuple[Flag, ...] = ()  # about the test as a whole; a point off the curve is flagged on its can
    pending: int = 0  # cans that are not weighed out
    reported: ReportedFacts | None = None  # another laboratory's


class Point(Frozen):
    """One filling of the mould. Densities are in g/cm³."""

    w: Decimal  # the mean of its cans
    rho: Decimal
    rho_d: Decimal
    specimens: tuple[int, ...] = ()
    cans: tuple[str, ...] = ()
    omitted: bool = False  # by an engineer
    off_curve: bool = False


class Peak(Frozen):
    rho_d: Decimal
    w: Decimal


class Compaction(Frozen, tag=True):
    test: TestKey
    peak: Peak | None = None  # the result: the engineer's if one is set, or else the curve's
    of_curve: Peak | None = None
    corrected: Peak | None = None  # for oversize
    effort: str = ""
    points: tuple[Point, ...] = ()  # from dry to wet
    gs: Decimal | None = None  # for the lines of air voids
    gs_measured: bool = False
    flags: tuple[Flag, ...] = ()
    pending: int = 0
    reported: ReportedFacts | None = None


Outcome = Limits | Compaction


class Line(Frozen):
    """One line of a results table: the sample, or a specimen or reported result that stands by itself."""

    phases: Phases
    depth_m: Decimal | None
    flags: tuple[Flag, ...] = ()
    specimen: SpecimenFacts | None = None
    reported: ReportedFacts | None = None

    @property
    def is_natural(self) -> bool:
        test = self.specimen or self.reported
        return test is None or test.purpose is Purpose.NATURAL

    @property
    def is_point(self) -> bool:
        """A can of a limits or compaction test, whose outcome stands for it in a summary."""
        return self.specimen is not None and self.specimen.purpose.remoulded


class Assessment(Frozen):
    facts: SampleFacts
    phases: Phases = UNKNOWN  # from the means of the latest moisture test that has a can
    specimens: tuple[SpecimenResult, ...] = ()  # in the order of facts.specimens
    reported: tuple[Phases, ...] = ()  # in the order of facts.reported
    flags: tuple[Flag, ...] = ()  # about the sample as a whole
    reported_flags: tuple[tuple[Flag, ...], ...] = ()  # in the order of facts.reported; empty if none has any
    others: tuple[Mean, ...] = ()  # of the tests that do not give `phases` and `flags`, where they have any
    outcomes: tuple[Outcome, ...] = ()  # of its limits and compaction tests, and another laboratory's

    def by_specimen(self) -> Iterator[tuple[SpecimenFacts, SpecimenResult]]:
        """Every specimen with its result; a voided one has no values and no flags."""
        return zip(self.facts.specimens, self.specimens, strict=True)

    def averaged(self) -> int:
        """How many specimens have a water content that goes into the sample's."""
        return sum(
            one.counts_for_sample and result.phases.w is not None for one, result in self.by_specimen()
        )

    def flags_of_others(self) -> list[Flag]:
        """An unusual Gs is raised on each test that rests on it, and is told again only if it has to be."""
        told = list(self.flags)
        for flag in (flag for mean in self.others for flag in mean.flags):
            if not any(
                each.message == flag.message and (flag.accepted or not each.accepted) for each in told
            ):
                told.append(flag)
        return told[len(self.flags) :]

    def all_flags(self) -> list[Flag]:
        groups = (self.flags, *(result.flags for result in self.specimens), *self.reported_flags)
        found = [flag for flags in groups for flag in flags]
        found += (flag for outcome in self.outcomes for flag in outcome.flags)
        return found + self.flags_of_others() if self.others else found

    def lines(self) -> list[Line]:
        top = self.facts.top_m
        live = [test for test in self.by_specimen() if not test[0].void_reason]
        natural = [result for specimen, result in live if specimen.counts_for_sample]
        lines = [
            Line(result.phases, top if specimen.depth_m is None else specimen.depth_m, result.flags, specimen)
            for specimen, result in live
            if not specimen.counts_for_sample
        ]
        lines += [
            Line(phases, top if reported.depth_m is None else reported.depth_m, flags, reported=reported)
            for reported, phases, flags in zip(
                self.facts.reported, self.reported, self.reported_flags or repeat(()), strict=False
            )
            if reported.kind is Kind.MOISTURE
        ]
        if natural or self.flags or not (lines or self.outcomes):
            flags = (*self.flags, *(flag for result in natural for flag in result.flags))
            lines.insert(0, Line(self.phases, top, flags))
        return lines

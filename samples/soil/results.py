"""What follows from a sample's facts. Pages, exports and approvals all read an Assessment."""

from collections.abc import Iterator
from decimal import Decimal
from enum import StrEnum
from itertools import repeat

from samples.soil.facts import Purpose, ReportedFacts, SampleFacts, SpecimenFacts
from samples.soil.flags import Flag
from samples.soil.frozen import Frozen
from samples.soil.kinds import TestKey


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


class Assessment(Frozen):
    facts: SampleFacts
    phases: Phases = UNKNOWN  # from the means of the latest moisture test that has a can
    specimens: tuple[SpecimenResult, ...] = ()  # in the order of facts.specimens
    reported: tuple[Phases, ...] = ()  # in the order of facts.reported
    flags: tuple[Flag, ...] = ()  # about the sample as a whole
    reported_flags: tuple[tuple[Flag, ...], ...] = ()  # in the order of facts.reported; empty if none has any
    others: tuple[Mean, ...] = ()  # of the tests that do not give `phases` and `flags`, where they have any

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
        ]
        if natural or self.flags or not lines:
            flags = (*self.flags, *(flag for result in natural for flag in result.flags))
            lines.insert(0, Line(self.phases, top, flags))
        return lines

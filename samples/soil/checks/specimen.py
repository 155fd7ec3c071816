"""One specimen's values and flags, arranged so that one cause raises one flag."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from samples.soil.checks import balance, drying, register, voids
from samples.soil.checks.accepted import with_acceptances
from samples.soil.checks.compared import Compared
from samples.soil.checks.dryness import Dryness
from samples.soil.checks.masses import sparing_the_soil
from samples.soil.facts import Purpose
from samples.soil.flags import Code, Flag
from samples.soil.phases import phases
from samples.soil.results import Phases, SpecimenResult
from samples.soil.thresholds import Thresholds
from samples.soil.volumes import measured_density


def specimen_result(row: Compared, thresholds: Thresholds) -> SpecimenResult:
    sample, specimen = row.sample, row.specimen
    doubts: list[Flag] = []
    slipped: set[str] = set()  # while a mass may be a slip, nothing is concluded from it
    in_doubt = False
    for doubt in (row.doubt, row.swapped):
        if doubt:
            doubts.append(doubt)
            if not row.is_accepted(doubt):
                in_doubt = True
                slipped.update(doubt.repairs[0].set if doubt.repairs else ())
    values, about_voids = _values(row, in_doubt=in_doubt)
    unusual = _unusual(row, values, about_voids, in_doubt=in_doubt)
    flags = [*_one_for_one_cause(doubts, about_voids), *row.apart, unusual, voids.two_volumes(specimen)]
    masses_stand = not slipped and (row.w is not None or not in_doubt)
    about_size = _size(row) if masses_stand else []
    uncertainty = None
    if row.w_pct is not None and row.dry is not None and row.tare is not None:
        w, dry_soil, digit = row.w_pct, max(row.dry - row.tare, 1e-12), row.digit_g
        spread = balance.w_uncertainty(w_pct=w, dry_soil_g=dry_soil, digit_g=float(digit), net=specimen.net)
        uncertainty = Decimal(f"{spread:.4g}")
        if masses_stand and not about_size:
            flags.append(balance.too_light(w_pct=w, dry_soil_g=dry_soil, digit_g=digit))
    if specimen.dryings or len(specimen.dries) > 1 or (specimen.dry and specimen.dry.at):
        dry_stands = "dry" not in slipped and (row.w is not None or _only_the_tare_is_wrong(row))
        flags += Dryness(sample, specimen, row.digit_g).flags(masses_stand=dry_stands)
    raised = tuple(filter(None, (*flags, *about_size, *_equipment_and_times(row, thresholds))))
    if raised:
        raised = sparing_the_soil(with_acceptances(sample, specimen.test, raised))
    return SpecimenResult(values, uncertainty, raised, in_doubt, row.w_compared, row.tare_compared)


def _only_the_tare_is_wrong(row: Compared) -> bool:
    return row.tare is None and row.wet is not None and row.dry is not None and 0 < row.dry <= row.wet


def _one_for_one_cause(doubts: list[Flag], about_voids: Flag | None) -> list[Flag | None]:
    """A slip that makes the voids impossible is told as part of that error."""
    if about_voids and doubts and about_voids.code is Code.VOIDS_IMPOSSIBLE:
        doubt = doubts[0]
        if doubt.code is Code.OUTLIER and doubt.repairs:
            return [Flag(about_voids.code, f"{about_voids.message} {doubt.message}", doubt.repairs)]
    return [*doubts, about_voids]


def _values(row: Compared, *, in_doubt: bool) -> tuple[Phases, Flag | None]:
    sample, specimen = row.sample, row.specimen
    rho = measured_density(specimen)
    if specimen.volume is not None and rho is None:
        # Assumed saturation must not stand in for a measurement that failed.
        values = phases(replace(sample, saturation=None), w_pct=row.w)
        waiting = row.w is None and (in_doubt or specimen.wet is None)
        return values, None if waiting else voids.no_density(specimen)
    values = phases(sample, w_pct=row.w, rho=rho, remoulded=specimen.purpose.remoulded)
    flag = voids.voids_fault(sample, values)
    if flag is not None and flag.code is Code.VOIDS_IMPOSSIBLE:
        return voids.spoilt(values), flag
    return values, None if in_doubt else flag


def _unusual(row: Compared, values: Phases, about_voids: Flag | None, *, in_doubt: bool) -> Flag | None:
    """A fault of the volume explains an odd density, not an odd w. Nothing excuses a w that no soil has."""
    sample, specimen = row.sample, row.specimen
    # The sample's soil type says nothing of a layer described apart, or of soil made wet on purpose.
    by_type = specimen.purpose is Purpose.NATURAL and (specimen.depth_m is None or not specimen.description)
    by_density = not in_doubt and (about_voids is None or row.is_accepted(about_voids))
    return voids.out_of_range(sample, values, by_type=by_type and not in_doubt, by_density=by_density)


def _size(row: Compared) -> list[Flag]:
    specimen = row.specimen
    method = specimen.method or row.sample.method
    recorded = balance.coarsest_balance(specimen)
    if recorded is None and not method.least_masses:
        return []
    tare, wet = specimen.tare_g, specimen.wet_g
    if tare is None or wet is None:
        return []
    flags = [balance.balance_coarse(recorded, wet - tare) if recorded else None]
    if specimen.purpose is not Purpose.LIMITS:
        flags.append(balance.under_least_mass(row.sample, method, wet - tare))
    return [flag for flag in flags if flag]


def _equipment_and_times(row: Compared, thresholds: Thresholds) -> Iterator[Flag | None]:
    specimen = row.specimen
    if specimen.dryings or specimen.oven_c is not None:
        yield drying.oven_temperature(specimen, specimen.method or row.sample.method)
    if specimen.dryings or specimen.oven_found_out:
        yield drying.oven_out_of_tolerance(specimen)
    if thresholds.strict_times:
        yield drying.wet_delay(specimen, thresholds)
        yield drying.dry_timing(specimen, thresholds)
    if specimen.tare_from_register:
        yield register.tare_stale(specimen, thresholds)
    if balance.names_a_balance(specimen):
        yield balance.balance_overdue(specimen)
        yield balance.check_failed(specimen)

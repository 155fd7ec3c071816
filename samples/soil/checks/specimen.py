"""One specimen's values and flags, arranged so that one cause raises one flag."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from samples.soil.checks import balance, drying, register, voids
from samples.soil.checks.rows import Row
from samples.soil.facts import Purpose, SampleFacts
from samples.soil.flags import Code, Flag, Severity
from samples.soil.limits import Limits
from samples.soil.phases import phases
from samples.soil.results import Phases, SpecimenResult
from samples.soil.volumes import measured_density


def with_acceptances(sample: SampleFacts, flags: tuple[Flag, ...]) -> tuple[Flag, ...]:
    if not sample.accepted:
        return flags
    given = {acceptance.code: acceptance for acceptance in sample.accepted}
    return tuple(
        replace(flag, accepted=given.get(flag.code)) if flag.severity is Severity.WARNING else flag
        for flag in flags
    )


def specimen_result(row: Row, limits: Limits) -> SpecimenResult:
    sample, specimen = row.sample, row.specimen
    values, about_voids = _values(row)
    in_doubt = bool(row.doubt or row.swapped)
    flags = [row.doubt, row.swapped, about_voids]
    uncertainty = None
    if row.w is not None and row.dry is not None and row.tare is not None:
        w, dry_soil = float(row.w), max(row.dry - row.tare, 1e-9)
        spread = balance.w_uncertainty(
            w_pct=w, dry_soil_g=dry_soil, digit_g=float(row.digit_g), net=specimen.net
        )
        uncertainty = Decimal(f"{spread:.4g}")
        if not in_doubt:
            flags += _size(row) or [balance.too_light(w_pct=w, dry_soil_g=dry_soil, digit_g=row.digit_g)]
        if specimen.dryings or len(specimen.dries) > 1:
            flags.append(drying.dryness(sample, specimen, row.digit_g))
    elif not in_doubt:
        flags += _size(row)
    flags += _equipment_and_times(row, limits)
    raised = with_acceptances(sample, tuple(filter(None, flags)))
    return SpecimenResult(values, uncertainty, raised, in_doubt, row.w_compared, row.tare_compared)


def _values(row: Row) -> tuple[Phases, Flag | None]:
    sample, specimen = row.sample, row.specimen
    rho = measured_density(specimen)
    if specimen.volume is not None and rho is None:
        # Assumed saturation must not stand in for a measurement that failed.
        values = phases(replace(sample, saturation=None), w_pct=row.w)
        waiting = row.w is None and (row.doubt is not None or specimen.wet is None)
        return values, None if waiting else voids.no_density(specimen)
    values = phases(sample, w_pct=row.w, rho=rho)
    flag = voids.voids_fault(sample, values)
    if flag is not None and flag.code is Code.VOIDS_IMPOSSIBLE:
        return voids.spoilt(values), flag
    if row.doubt or row.swapped:
        return values, None
    if flag is None:
        # A liquid limit or a compaction point is as wet as it was made, whatever the soil in the ground.
        in_the_ground = specimen.purpose is Purpose.NATURAL and not (
            specimen.depth_m is not None and specimen.description
        )
        flag = voids.out_of_range(sample, values, by_type=in_the_ground)
    return values, flag


def _size(row: Row) -> list[Flag]:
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


def _equipment_and_times(row: Row, limits: Limits) -> Iterator[Flag | None]:
    specimen = row.specimen
    if specimen.dryings:
        yield drying.oven_temperature(specimen, specimen.method or row.sample.method)
    if limits.strict_times:
        yield drying.wet_delay(specimen, limits)
        yield drying.dry_timing(specimen, limits)
    if specimen.tare_from_register:
        yield register.tare_stale(specimen, limits)
    yield balance.balance_overdue(specimen)

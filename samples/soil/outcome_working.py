"""How a limits or compaction test came to its result, as plain data for the page and the PDF."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from samples.soil import limits
from samples.soil.checks.words import cans_named, opening
from samples.soil.display import as_given, density_places, rounded
from samples.soil.facts import SampleFacts, SpecimenFacts, TestFacts
from samples.soil.methods import Apparatus, LimitsMethod, effort_words
from samples.soil.outcomes import figures
from samples.soil.quantities import QUANTITIES
from samples.soil.results import Compaction, Limits, Outcome, Peak, Point, Trial
from samples.soil.steps import Carried, Operands, Step, followable
from samples.soil.units import Units
from samples.soil.volumes import moist_mass_g, volume_cm3
from samples.soil.wording import counted, sentence

OF_WORDS = ("Limit", "Can", "Mould", "Note")  # the headings whose columns hold no figures


class Table(NamedTuple):
    """Headings are in `notation`. Cells are plain text, and may hold what users typed."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def _filled(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    """Without the columns that no row fills."""
    kept = [at for at in range(len(headings)) if any(row[at] for row in rows)]
    return Table([headings[at] for at in kept], [[row[at] for at in kept] for row in rows])


def _fixed(value: Decimal | None, places: int, sample: SampleFacts) -> str:
    return "" if value is None else rounded(value, places, ties_to_even=sample.ties_to_even)


def _limits_table(found: Limits, sample: SampleFacts) -> Table:
    cup = found.method is not None and found.method.apparatus is Apparatus.CUP
    rows = [
        [
            limit,
            trial.can,
            as_given(trial.reading),
            _fixed(trial.w, 1, sample),
            _fixed(trial.factor, 3, sample) if cup else as_given(trial.factor),
            _fixed(trial.factor and trial.factor * trial.w, 1, sample),
            "off the curve" if trial.off_curve else "",
        ]
        for limit, trials in (("Liquid", found.trials), ("Plastic", found.threads))
        for trial in trials
    ]
    reading = "Blows" if cup else "Penetration (mm)"
    return _filled(["Limit", "Can", reading, "w (%)", "Factor", "w × factor (%)", "Note"], rows)


def _point_row(point: Point, cans: dict[int, SpecimenFacts], sample: SampleFacts, units: Units) -> list[str]:
    places = density_places(units) + (units is Units.MG)
    note = "left out" if point.omitted else "off the curve" if point.off_curve else ""
    if not point.specimens:  # another laboratory's, which gives no moist density
        dry = (
            as_given(point.rho_d)
            if units is Units.MG
            else _fixed(point.rho_d * units.gamma_w, places, sample)
        )
        return ["", "", "", "", as_given(point.w), "", dry, note]
    can = cans[point.specimens[0]]
    volume = volume_cm3(can.volume) if can.volume else None
    mould = [can.mould, _fixed(moist_mass_g(can), 1, sample), _fixed(volume, 1, sample)]
    densities = (_fixed(rho * units.gamma_w, places, sample) for rho in (point.rho, point.rho_d))
    return [", ".join(filter(None, point.cans)), *mould, _fixed(point.w, 1, sample), *densities, note]


def points_table(outcome: Outcome, sample: SampleFacts, units: Units) -> Table:
    """The points that it has so far."""
    if isinstance(outcome, Limits):
        return _limits_table(outcome, sample)
    cans = {can.id: can for can in sample.specimens}
    rows = [[str(n), *_point_row(point, cans, sample, units)] for n, point in enumerate(outcome.points, 1)]
    densities = f"{units.gamma} ({units.weight})", f"{units.gamma}_{{d}} ({units.weight})"
    return _filled(
        ["Point", "Can", "Mould", "Wet soil (g)", "Volume (cm³)", "w (%)", *densities, "Note"], rows
    )


def _step(
    name: str, symbol: str, formula: str, pattern: str, operands: Operands, result: str, unit: str
) -> Step:
    return Step(name, symbol, formula, followable(pattern, operands, result) if pattern else "", result, unit)


def _mean(name: str, symbol: str, values: Sequence[Decimal], result: Decimal) -> Step:
    pattern = f"({' + '.join(['{}'] * len(values))}) / {len(values)}" if len(values) > 1 else ""
    formula = f"mean of {counted(len(values), 'trial')}"
    return _step(name, symbol, formula, pattern, [Carried(w, 2) for w in values], rounded(result, 2), "%")


def _one_point(trial: Trial, factor: Decimal, method: LimitsMethod) -> Iterator[Step]:
    shown: Decimal | Carried = factor
    if method.apparatus is Apparatus.CUP:
        at, power, shown = method.read_at, method.one_point_exponent, Carried(factor, 4)
        formula, numbers = f"(N / {at:f})^{power:f}", f"({trial.reading:f} / {at:f})^{power:f}"
        yield Step("One-point factor", "f", formula, numbers, rounded(factor, 4))
    result = rounded(trial.w * factor, 2)
    yield _step(
        "Liquid limit of one trial", "LL", "w × f", "{} × {}", [Carried(trial.w, 2), shown], result, "%"
    )


def _liquid_steps(found: Limits, liquid: Decimal, method: LimitsMethod) -> Iterator[Step]:
    if found.line is None:
        alone = [(trial, trial.factor) for trial in found.trials if trial.factor]
        yield from (step for trial, factor in alone for step in _one_point(trial, factor, method))
        if len(alone) > 1:
            yield _mean("Liquid limit", "LL", [trial.w * factor for trial, factor in alone], liquid)
        return
    apparatus, (a, b) = method.apparatus, (found.line.intercept, found.line.slope)
    log, letter = "log " * apparatus.logarithmic, "N" if apparatus is Apparatus.CUP else "d"
    fit = f"least squares of w = a + b {log}{letter}, on {counted(len(found.trials), 'point')}"
    yield Step("Intercept of the flow curve", "a", fit, "", rounded(a, 3))
    yield Step("Slope of the flow curve", "b", fit, "", rounded(b, 3))
    at = Carried(Decimal(limits.across(method.read_at, apparatus)), 4) if log else method.read_at
    operands, formula = [Carried(a, 3), Carried(b, 3), at], f"a + b {log or '× '}{method.read_at:f}"
    yield _step("Liquid limit", "LL", formula, "{} + {} × {}", operands, rounded(liquid, 2), "%")


def _limits_steps(found: Limits, sample: SampleFacts) -> Iterator[Step]:
    if found.LL is not None and found.method:
        yield from _liquid_steps(found, found.LL, found.method)
    if found.PL is not None and found.threads:
        yield _mean("Plastic limit", "PL", [thread.w for thread in found.threads], found.PL)
    if found.LL is not None and found.PL is not None and found.PI is not None:
        liquid, plastic = (limits.as_reported(found, limit, sample) for limit in (found.LL, found.PL))
        formula = "as reported" if found.reported else "LL − PL, each as a whole number"
        pattern = "" if found.reported else "{} − {}"
        yield _step("Plasticity index", "PI", formula, pattern, [liquid, plastic], f"{found.PI:f}", "%")
        a_line = rounded(limits.a_line(liquid), 2)
        yield _step("The A-line", "PI_{A}", "0.73 (LL − 20)", "0.73 × ({} − 20)", [liquid], a_line, "%")


def _oversize_steps(peak: Peak, corrected: Peak, test: TestFacts) -> Iterator[Step]:
    share, gs, w = (test.oversize_pct or 0) / Decimal(100), test.oversize_gs, test.oversize_w
    if gs is None or w is None:
        return
    yield _step(
        "Corrected for oversize",
        "ρ_{d,max,c}",
        "1 / ((1 − P) / ρ_{d,max} + P / G_{c})",
        "1 / ((1 − {}) / {} + {} / {})",
        [share, Carried(peak.rho_d, 3), share, gs],
        rounded(corrected.rho_d, 3),
        "g/cm³",
    )
    yield _step(
        "Corrected optimum",
        "w_{opt,c}",
        "(1 − P) w_{opt} + P w_{c}",
        "(1 − {}) × {} + {} × {}",
        [share, Carried(peak.w, 2), share, w],
        rounded(corrected.w, 2),
        "%",
    )


def _compaction_steps(found: Compaction, sample: SampleFacts, units: Units) -> Iterator[Step]:
    cans = {can.id: can for can in sample.specimens}
    for number, point in enumerate(found.points, 1):
        can = cans[point.specimens[0]]
        mass, volume = moist_mass_g(can), volume_cm3(can.volume) if can.volume else None
        if mass is not None and volume is not None:
            operands: Operands = [mass, Carried(volume, 1), Carried(point.w, 2)]
            formula, pattern = "M / V / (1 + w / 100)", "{} / {} / (1 + {} / 100)"
            name, result = f"Dry density, point {number}", rounded(point.rho_d, 3)
            yield _step(name, "ρ_{d}", formula, pattern, operands, result, "g/cm³")
    if found.peak is None:
        return
    source = "peak of the spline" if found.peak == found.of_curve else "set by an engineer"
    yield Step("Maximum dry density", "ρ_{d,max}", source, "", rounded(found.peak.rho_d, 3), "g/cm³")
    yield Step("Optimum water content", "w_{opt}", source, "", rounded(found.peak.w, 2), "%")
    if found.corrected:
        yield from _oversize_steps(found.peak, found.corrected, sample.of_test(found.test))
    shown = {figure.name: figure.text for figure in figures(found, sample, units)}
    for name, peak in (("max_dry_density", found.peak), ("corrected_max_dry_density", found.corrected)):
        if peak and units is not Units.MG:
            quantity, operands = QUANTITIES[units][name], [Carried(peak.rho_d, 3), Carried(units.gamma_w, 2)]
            of = f"_{{{quantity.subscript}}}"
            yield _step(
                quantity.words, f"γ{of}", f"ρ{of} γ_{{w}}", "{} × {}", operands, shown[name], units.weight
            )


def steps(outcome: Outcome, sample: SampleFacts, units: Units) -> list[Step]:
    """From the cans' water contents on, whose own working is the sample's."""
    if isinstance(outcome, Limits):
        return list(_limits_steps(outcome, sample))
    return [] if outcome.reported else list(_compaction_steps(outcome, sample, units))


def _of_limits(found: Limits, test: TestFacts, brief: bool) -> Iterator[str]:
    routine = found.line or (found.method and found.method.apparatus is Apparatus.CUP)
    if found.method and found.LL is not None and not (brief and routine):
        by, count = f"Liquid limit by the {found.method.apparatus.words}", len(found.trials)
        if found.line:
            at = f"{found.method.read_at:f} {found.method.apparatus.unit}"
            yield f"{by}: the line through {counted(count, 'point')}, read at {at}."
        elif found.method.apparatus is Apparatus.CUP:
            yield f"{by}: the one-point method, {counted(count, 'trial')}."
        else:
            factors = " and ".join(dict.fromkeys(as_given(trial.factor) for trial in found.trials))
            yield f"{by}: the one-point method, with the factor {factors} as the technician entered it."
    if test.non_plastic:
        yield f"Non-plastic: the soil {test.non_plastic.words}."
    elif found.non_plastic and not found.reported:
        yield "Non-plastic: the plastic limit is not below the liquid limit."
    if found.chart and not brief:
        yield f"The fines plot as {found.chart} on the plasticity chart, which does not class the whole soil."


def _of_compaction(found: Compaction, sample: SampleFacts, units: Units, brief: bool) -> Iterator[str]:
    test = sample.of_test(found.test)
    if not brief:
        yield sentence(f"Effort: {effort_words(found.effort) or 'not stated'}")
    if found.reported:
        if found.points and not brief:
            yield "The curve through the reported points is drawn here only as a guide."
        return
    if found.peak and found.peak == found.of_curve and not brief:
        used = sum(not point.omitted for point in found.points)
        yield f"The maximum is the peak of a natural cubic spline through {counted(used, 'point')}."
    elif found.peak and found.peak != found.of_curve:
        own = "The points alone give no peak."
        if found.of_curve:
            density = _fixed(found.of_curve.rho_d * units.gamma_w, density_places(units), sample)
            own = (
                f"The points alone give {density} {units.weight} at {_fixed(found.of_curve.w, 1, sample)} %."
            )
        yield f"{sentence(f'The peak was set by {test.peak_by}: {test.peak_reason}')} {own}"
    omitted: dict[tuple[str, str], list[str]] = {}
    for can in sample.specimens:
        if can.test == found.test and can.omitted_reason and not can.void_reason:
            omitted.setdefault((can.omitted_by, can.omitted_reason), []).append(can.can)
    for (by, reason), numbers in omitted.items():
        yield sentence(f"{opening(cans_named(numbers))} left out of the curve by {by}: {reason}")
    if found.corrected:
        yield (
            f"Corrected for {test.oversize_pct:f} % of oversize by dry mass, with a bulk specific gravity of "
            f"{test.oversize_gs:f} and a water content of {test.oversize_w:f} %."
        )


def statements(outcome: Outcome, sample: SampleFacts, units: Units, *, brief: bool = False) -> list[str]:
    """How the result was reached. Plain text, with what users typed. `brief` leaves out the routine."""
    test = sample.of_test(outcome.test)
    said = list(
        _of_limits(outcome, test, brief)
        if isinstance(outcome, Limits)
        else _of_compaction(outcome, sample, units, brief)
    )
    if preparation := (outcome.reported or test).preparation:
        said.append(sentence(f"Preparation: {preparation}"))
    return said

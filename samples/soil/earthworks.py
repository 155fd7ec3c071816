"""A field sample against its compaction test, in words and as a working, for the page and the PDF."""

from collections.abc import Iterator
from decimal import Decimal

from samples.soil import display
from samples.soil.joins import Referral, Relative, Specification
from samples.soil.methods import effort_words
from samples.soil.quantities import QUANTITIES
from samples.soil.results import Assessment, Peak
from samples.soil.steps import Carried, Section, Step, followable
from samples.soil.units import Units
from samples.soil.wording import listed

PASS, FAIL = "Pass", "Fail"


def signed(points: str) -> str:
    """With its sign, where it is wet or dry of the optimum."""
    return f"{Decimal(points):+f}".replace("-", "−") if points and Decimal(points) else points.lstrip("-")


def _signed(points: Decimal) -> str:
    return signed(display.trimmed(points))


def limits_words(asked: Specification) -> str:
    """Such as “relative compaction at least 95 %”. Empty where there are none."""
    least, below, above = asked.least_compaction_pct, asked.most_below_optimum, asked.most_above_optimum
    said = [] if least is None else [f"relative compaction at least {display.trimmed(least)} %"]
    if below is not None and above is not None:
        said.append(f"w less the optimum from {_signed(-below)} to {_signed(above)} points")
    elif below is not None:
        said.append(f"w less the optimum at least {_signed(-below)} points")
    elif above is not None:
        said.append(f"w less the optimum at most {_signed(above)} points")
    return ", and ".join(said)


def shortfalls(relative: Relative) -> list[str]:
    found = ["not dense enough"] if relative.dense_enough is False else []
    if relative.w_within is False:
        found.append("too dry" if relative.too_dry else "too wet")
    return found


def verdict(relative: Relative) -> str:
    """Empty where the project has no limits, or a value that it limits is not known."""
    return "" if relative.passes is None else PASS if relative.passes else FAIL


def peak_figures(referral: Referral, peak: Peak, units: Units, *, ties_to_even: bool) -> tuple[str, str]:
    """The maximum and the optimum as their own test shows them: another laboratory's as it gave them."""
    density = display.rounded(
        peak.rho_d * units.gamma_w, display.density_places(units), ties_to_even=ties_to_even
    )
    if referral.reported:
        return f"{peak.rho_d:f}" if units is Units.MG else density, f"{peak.w:f}"
    return density, display.rounded(peak.w, 1, ties_to_even=ties_to_even)


def peak_words(referral: Referral, peak: Peak, units: Units, *, ties_to_even: bool) -> str:
    density, optimum = peak_figures(referral, peak, units, ties_to_even=ties_to_even)
    return f"{density} {units.weight} at {optimum} %"


def _why_this_peak(referral: Referral, relative: Relative) -> str:
    share = f"{display.trimmed(referral.oversize_pct)} % of oversize" if referral.oversize_pct else "oversize"
    if relative.corrected and referral.holds_oversize:
        return f"as the sample holds oversize, and {share} was left out of the test"
    if relative.corrected:
        return f"as {share} was left out of the test, and the sample is taken to hold it"
    if referral.holds_oversize is False:
        return "as the sample holds no oversize"
    return "as no oversize is recorded for the test"


def statements(referral: Referral, relative: Relative, units: Units) -> Iterator[str]:
    """Which test, which maximum and why, what is lacking, and how it stands to the limits."""
    effort = effort_words(referral.effort)
    yield f"Referred to the compaction test of {referral.name}." + (effort and f" Effort: {effort}.")
    if relative.peak:
        peak = peak_words(referral, relative.peak, units, ties_to_even=relative.ties_to_even)
        which = "corrected" if relative.corrected else "uncorrected"
        yield f"The {which} maximum, {peak}, is used, {_why_this_peak(referral, relative)}."
    if relative.lacking:
        yield relative.lacking
    if limits := limits_words(referral.specification):
        judged = {True: " It passes.", False: f" It fails: {listed(shortfalls(relative))}.", None: ""}
        yield f"The project asks for {limits}.{judged[relative.passes]}"


def steps(referral: Referral, relative: Relative, sample: Assessment, units: Units) -> list[Section]:
    """Empty where neither value is known."""
    if relative.peak is None:
        return []
    names = QUANTITIES[units]
    prefix = "corrected_" if relative.corrected else ""
    most, best = (names[prefix + name] for name in ("max_dry_density", "optimum_w"))
    places, field = display.density_places(units), sample.phases
    lines = {
        "relative_compaction": (
            f"100 × {units.gamma}_{{d}} / {units.gamma}_{{{most.subscript}}}",
            "100 × {} / {}",
            [
                Carried((each or Decimal(0)) * units.gamma_w, places)
                for each in (field.rho_d, relative.peak.rho_d)
            ],
        ),
        "w_less_optimum": (
            f"w − w_{{{best.subscript}}}",
            "{} − {}",
            [Carried(each or Decimal(0), 1) for each in (field.w, relative.peak.w)],
        ),
    }
    found = []
    for name, text, _ in relative.figures:
        if text:
            (formula, pattern, operands), quantity = lines[name], names[name]
            numbers = followable(pattern, operands, text, ties_to_even=relative.ties_to_even)
            found.append(
                Step(quantity.words, quantity.symbol, formula, numbers, text.replace("-", "−"), quantity.unit)
            )
    return [Section(f"Against the compaction test of {referral.name}", found)] if found else []

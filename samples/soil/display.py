"""Results in display units, rounded once."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal

from samples.soil.facts import Bound, SampleFacts
from samples.soil.methods import Method, Reporting
from samples.soil.results import Basis, Line, Phases
from samples.soil.units import Units

_DENSITY_OF = {"gamma": "rho", "gamma_d": "rho_d", "gamma_sat": "rho_sat", "gamma_sub": "rho_sub"}
_NEED_GS = frozenset({"e", "n", "S", "A", "gamma_sat", "gamma_sub"})
# Drops the last digits of a division, which would hide an exact tie.
_SETTLED = Context(prec=22)
_WIDE = Context(prec=100)


def rounded(value: Decimal, places: int, *, ties_to_even: bool = False) -> str:
    mode = ROUND_HALF_EVEN if ties_to_even else ROUND_HALF_UP
    result = _SETTLED.plus(value).quantize(Decimal(1).scaleb(-places), mode, _WIDE)
    return f"{result if result else abs(result):f}"


def fixed(number: Decimal | None, places: int) -> str:
    return "" if number is None else rounded(number, places)


def as_given(number: Decimal | None) -> str:
    return "" if number is None else f"{number:f}"


def trimmed(number: Decimal) -> str:
    """With no zeros after its last figure."""
    return f"{number.normalize():f}"


def w_places(w_pct: Decimal, method: Method) -> int:
    """Decimal places of a reported w; negative where it is reported to tens or hundreds."""
    if method.reporting is Reporting.TENTH:
        return 1
    if method.reporting is Reporting.TENTH_BELOW_100:
        return 1 if w_pct < Decimal("99.95") else 0
    if method.reporting is Reporting.TWO_FIGURES and w_pct:
        return 1 - Context(prec=2, rounding=ROUND_HALF_UP).plus(w_pct).adjusted()
    return 0


def density_places(units: Units) -> int:
    return 1 if units is Units.US else 2


def stress_places(units: Units) -> int:
    return 0 if units is Units.US else 1


def value(phases: Phases, name: str, units: Units) -> Decimal | None:
    """A field of Phases, or gamma, gamma_d, gamma_sat or gamma_sub in the display unit; not rounded."""
    density = _DENSITY_OF.get(name)
    found: Decimal | None = getattr(phases, density or name)
    return found * units.gamma_w if density and found is not None else found


def shown(phases: Phases, name: str, sample: SampleFacts, units: Units, method: Method | None = None) -> str:
    """A result as it is reported; empty where unknown. `method` is a specimen's own, if it has one."""
    number = value(phases, name, units)
    if number is None:
        return ""
    if name in ("w", "w_salt"):
        places = w_places(number, method or sample.method)
    elif name in _DENSITY_OF:
        places = density_places(units)
    else:
        places = 3 if name == "e" or name.startswith("rho") else 1
    return rounded(number, places, ties_to_even=sample.ties_to_even)


def shown_on(line: Line, name: str, sample: SampleFacts, units: Units) -> str:
    # Our rounding would claim more digits, or fewer, than the other laboratory gave.
    if name == "w" and line.reported and line.reported.w is not None:
        return f"{line.reported.w:f}"
    text = shown(line.phases, name, sample, units, line.specimen.method if line.specimen else None)
    bound = line.reported and not text and line.reported.bound(_DENSITY_OF.get(name, name))
    if not bound:
        return text
    return density_bound(bound, units) if name in _DENSITY_OF else bound.text


def density_bound(bound: Bound, units: Units) -> str:
    return bound.sign + rounded(bound.value * units.gamma_w, density_places(units))


def length(metres: Decimal | None, units: Units) -> str:
    return "" if metres is None else rounded(metres / units.metres, 2)


def rests_on_assumption(phases: Phases, name: str, sample: SampleFacts) -> bool:
    if name in ("w", "w_salt") or phases.basis is None:
        return False
    if phases.basis is Basis.SATURATED:
        return True
    needs_gs = name in _NEED_GS or (name == "Dr" and sample.e_max is not None and phases.e is not None)
    return needs_gs and not sample.gs_measured


def gs_words(gs: Decimal, *, measured: bool) -> str:
    return f"Gs {gs} ({'measured' if measured else 'assumed'})"


def basis_words(phases: Phases, sample: SampleFacts) -> str:
    """The basis with its assumptions, such as "saturated, Gs 2.69 assumed"."""
    if phases.basis is None:
        return ""
    if sample.gs is None:
        return phases.basis.value
    if not sample.gs_measured:
        return f"{phases.basis}, Gs {sample.gs} assumed"
    basis = "assumed saturated" if phases.basis is Basis.SATURATED else phases.basis
    return f"{basis}, Gs {sample.gs} measured"


def missing(phases: Phases, sample: SampleFacts) -> str:
    """What would give e, n, γ and γsub where w is known; empty if nothing is lacking."""
    if phases.w is None:
        return ""
    needs = ["Gs"] if sample.gs is None else []
    if phases.needs_volume:
        needs.append("a volume")
    elif phases.basis is None and not sample.saturation:
        needs.append("a volume or “saturated”")
    return ", and ".join(needs)

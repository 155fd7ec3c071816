"""The weight-volume formulas. Water is 1 g/cm³, so Gs is also the density of the solids."""

from decimal import Decimal

from samples.soil.facts import SampleFacts, SpecimenFacts
from samples.soil.results import UNKNOWN, Basis, Phases

HUNDRED = Decimal(100)


def water_content_pct(*, tare_g: Decimal, wet_g: Decimal, dry_g: Decimal) -> Decimal | None:
    """w = 100 (wet − dry) / (dry − tare), wet and dry with the can; None for impossible masses."""
    if not 0 <= tare_g < dry_g <= wet_g:
        return None
    return HUNDRED * (wet_g - dry_g) / (dry_g - tare_g)


def specimen_w(specimen: SpecimenFacts) -> Decimal | None:
    tare, wet, dry = specimen.tare_g, specimen.wet_g, specimen.dry_g
    if tare is None or wet is None or dry is None:
        return None
    return water_content_pct(tare_g=tare, wet_g=wet, dry_g=dry)


def dry_density(*, rho: Decimal, w_pct: Decimal) -> Decimal:
    return rho * HUNDRED / (HUNDRED + w_pct)


def void_ratio(*, gs: Decimal, rho_d: Decimal) -> Decimal:
    return gs / rho_d - 1


def saturation_pct(*, w_pct: Decimal, gs: Decimal, e: Decimal) -> Decimal:
    return w_pct * gs / e


def salt_corrected_pct(*, w_pct: Decimal, salt_fraction: Decimal) -> Decimal | None:
    """w / (1 − r − r·w); None where the salt would outweigh the dried specimen."""
    solids = 1 - salt_fraction - salt_fraction * w_pct / HUNDRED
    return w_pct / solids if solids > 0 else None


def relative_density_pct(sample: SampleFacts, *, e: Decimal | None, rho_d: Decimal) -> Decimal | None:
    loosest, densest = sample.e_max, sample.e_min
    if e is not None and loosest is not None and densest is not None and loosest > densest:
        return HUNDRED * (loosest - e) / (loosest - densest)
    low, high = sample.rho_d_min, sample.rho_d_max
    if low is not None and high is not None and high > low:
        return HUNDRED * (rho_d - low) / (high - low) * high / rho_d
    return None


def phases(
    sample: SampleFacts, *, w_pct: Decimal | None, rho: Decimal | None = None, remoulded: bool = False
) -> Phases:
    """All that follows from w, a measured density if there is one, and the sample's Gs and saturation."""
    if w_pct is None:
        return UNKNOWN
    gs, salt = sample.gs, sample.salt_fraction
    w_salt = salt_corrected_pct(w_pct=w_pct, salt_fraction=salt) if salt else None
    if rho is not None:
        basis, rho_d = Basis.VOLUME, dry_density(rho=rho, w_pct=w_pct)
        e = None if gs is None else void_ratio(gs=gs, rho_d=rho_d)
    elif remoulded or not w_pct:
        return Phases(w=w_pct, w_salt=w_salt, needs_volume=True)
    elif sample.saturation and gs is not None:
        basis, e = Basis.SATURATED, w_pct * gs / HUNDRED
        rho, rho_d = (gs + e) / (1 + e), gs / (1 + e)
    else:
        return Phases(w=w_pct, w_salt=w_salt)
    if gs is None or e is None or e <= 0:
        relative = relative_density_pct(sample, e=None, rho_d=rho_d)
        return Phases(basis, w_pct, Dr=relative, rho=rho, rho_d=rho_d, w_salt=w_salt)
    n = HUNDRED * e / (1 + e)
    saturation = HUNDRED if basis is Basis.SATURATED else saturation_pct(w_pct=w_pct, gs=gs, e=e)
    rho_sat = (gs + e) / (1 + e)
    return Phases(
        basis=basis,
        w=w_pct,
        e=e,
        n=n,
        S=saturation,
        A=n * (HUNDRED - saturation) / HUNDRED,
        Dr=relative_density_pct(sample, e=e, rho_d=rho_d),
        rho=rho,
        rho_d=rho_d,
        rho_sat=rho_sat,
        rho_sub=rho_sat - 1,
        w_salt=w_salt,
    )

"""Chooses one reading of the mass columns, letting the numbers check the headers."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import permutations, product

from samples.formats.sheets.columns.candidates import CHOSEN, Candidates
from samples.formats.sheets.columns.containers import Containers, containers_of
from samples.formats.sheets.headers import Form
from samples.formats.sheets.layout.evidence import Evidence, Numbers, alike, less
from samples.formats.sheets.layout.table import Field
from samples.formats.sheets.records import M

_MOST_RIVALS = 6
_PROOF = "as the sheet's own water content shows"
_SAME_CAN = frozenset({"before", "after", "final"})  # "Mass after drying" is of what was weighed before
_NET_OR_NOT = {Form.GROSS: (False,), Form.NET: (True,), Form.SOIL: (False, True), Form.BARE: (False, True)}


class Undecided(Exception):
    """The headers and the numbers allow more than one reading, or none."""


@dataclass(frozen=True)
class Masses:
    tare: Field | None
    wet: Field
    dries: tuple[Field, ...]  # none while the sheet has no column for them
    wet_net: bool = False
    dry_net: bool = False
    containers: Containers | None = None  # in place of the tare, where it is more than one column

    @property
    def net(self) -> bool:
        return self.wet_net and self.dry_net


class Trial:
    """Tries readings on a spread of rows. `known_tares` come from a register or from above the table."""

    def __init__(self, evidence: Evidence, fields: list[Field], known_tares: Numbers | None) -> None:
        self.evidence, self.fields, self.known_tares = evidence, fields, known_tares
        self.nothing: Numbers = [None] * len(evidence.rows)

    def soil(self, masses: Masses) -> tuple[Numbers, Numbers]:
        """The wet and the dry soil, without the can."""
        grams = self.evidence.grams
        tares = grams(masses.tare) if masses.tare else self.known_tares or self.nothing
        dry = self.nothing
        for each in masses.dries:
            dry = [
                earlier if later is None else later for earlier, later in zip(dry, grams(each), strict=True)
            ]
        wet = grams(masses.wet)
        if held := masses.containers:
            return reduce(less, map(grams, held.wet), wet), reduce(less, map(grams, held.dry), dry)
        return wet if masses.wet_net else less(wet, tares), dry if masses.dry_net else less(dry, tares)

    def ws(self, masses: Masses) -> Numbers:
        return [
            100 * (wet - dry) / dry
            if wet is not None and dry is not None and 1e-9 < dry <= wet + 1e-9
            else None
            for wet, dry in zip(*self.soil(masses), strict=True)
        ]

    def complete(self, masses: Masses) -> int:
        return sum(None not in pair for pair in zip(*self.soil(masses), strict=True))

    def fit(self, masses: Masses) -> float:
        """The share of complete rows in which tare < dry ≤ wet."""
        return sum(w is not None for w in self.ws(masses)) / max(1, self.complete(masses))

    def by_w(self, masses: Masses) -> float:
        """How far the sheet's own w bears the reading out."""
        ws = self.ws(masses)
        own = [each for each in self.fields if each.sense.meaning is M.W]
        return self.fit(masses) * max((self.evidence.agreement(each, ws)[0] for each in own), default=0)

    def by_water(self, masses: Masses) -> float:
        water = less(*self.soil(masses))
        own = [each for each in self.fields if each.sense.meaning is M.WATER]
        return max((alike(water, self.evidence.grams(each), 0) or 0 for each in own), default=0)


def choose(found: Candidates, trial: Trial) -> Masses:
    """Adds to `found.notes` whatever was not plain from the headers."""
    readings = list(_readings(found))
    if held := containers_of(found, trial.fields, trial.evidence):
        readings = [replace(readings[0], tare=held.dry[0], containers=held)]
        found.notes.append(held.note())
    _settle_thousands(readings, trial, found.notes)
    for support in (trial.by_w, trial.by_water):
        readings = _supported(readings, support) or readings
    rivals = _by_headers(readings, trial) if len(readings) > 1 else readings
    if len(rivals) > 1:
        raise Undecided(_question(rivals))
    masses = _check_order(_find_tare(rivals[0], trial, found.notes), trial, found.notes)
    _check_tare_is_mass(masses, trial)
    found.notes.extend(_assumptions(masses, trial))
    return masses


def _readings(found: Candidates) -> Iterator[Masses]:
    tares: list[Field | None] = [*found.tares[:_MOST_RIVALS]] or [None]
    for tare, wet, dries in product(tares, found.wets[:_MOST_RIVALS], found.dries[:_MOST_RIVALS] or [[]]):
        dry_form = dries[0].sense.form if dries else None
        for wet_net in _NET_OR_NOT[wet.sense.form or Form.BARE]:
            for dry_net in _NET_OR_NOT[dry_form] if dry_form else (wet_net,):
                if tare is tares[0] or not (wet_net and dry_net):
                    yield Masses(tare, wet, tuple(dries), wet_net, dry_net)


def _settle_thousands(readings: list[Masses], trial: Trial, notes: list[str]) -> None:
    """1,234 is read whichever way puts the masses in their right order."""
    evidence = trial.evidence
    if not evidence.doubtful:
        return
    fits = {}
    for mark in dict.fromkeys([evidence.thousands, "", *sorted(evidence.doubtful)]):
        evidence.group_thousands_by(mark)
        fits[mark] = (
            round(max(map(trial.by_w, readings)), 1),
            trial.fit(readings[0]),
            -_wild(readings[0], trial),
        )
    evidence.group_thousands_by(max(fits, key=fits.__getitem__))
    if evidence.thousands in evidence.doubtful:
        notes.append(f"A mass such as 1{evidence.thousands}234 is read as 1234.")
    elif "," in evidence.doubtful and "," not in evidence.decimal_marks:
        notes.append("A mass such as 1,234 is read as 1.234.")


def _wild(masses: Masses, trial: Trial) -> int:
    """Rows in which one mass seems a thousand times too large for the others."""
    tares = trial.evidence.grams(masses.tare) if masses.tare else trial.nothing
    rows = zip(trial.ws(masses), trial.soil(masses)[0], tares, strict=True)
    return sum((w or 0) > 5000 or (soil or 0) > 2000 * (tare or math.inf) for w, soil, tare in rows)


def _supported(readings: list[Masses], support: Callable[[Masses], float]) -> list[Masses]:
    if len(readings) < 2:
        return readings
    shares = [support(masses) for masses in readings]
    least = max(0.5, 0.8 * max(shares))
    return [masses for masses, share in zip(readings, shares, strict=True) if share >= least]


def _by_headers(readings: list[Masses], trial: Trial) -> list[Masses]:
    """What is left once the wording and the order of the masses have spoken."""
    likely = [masses for masses in readings if _is_likely(masses, trial)] or readings
    fits = [trial.fit(masses) for masses in likely]
    return [masses for masses, fit in zip(likely, fits, strict=True) if fit >= max(fits) - 0.3]


def _is_likely(masses: Masses, trial: Trial) -> bool:
    forms = [masses.wet.sense.form, (masses.dries[0] if masses.dries else masses.wet).sense.form]
    nets = [masses.wet_net, masses.dry_net]
    gross = replace(masses, wet_net=False, dry_net=False)
    has_tare = any(trial.evidence.grams(masses.tare) if masses.tare else trial.known_tares or ())
    if Form.GROSS in forms or Form.NET in forms:
        if not has_tare:
            return masses.wet_net == masses.dry_net
        same_can = any(
            each.sense.form is Form.BARE and each.sense.ideas & _SAME_CAN
            for each in (masses.wet, *masses.dries)
        )
        if Form.GROSS in forms and same_can and (trial.fit(gross) > 0.1 or trial.complete(gross) < 3):
            return not any(nets)
        said = [net or form is not Form.SOIL for form, net in zip(forms, nets, strict=True)]
        as_said = replace(masses, wet_net=forms[0] is not Form.GROSS, dry_net=forms[1] is not Form.GROSS)
        return all(said) or (Form.GROSS in forms and trial.fit(as_said) < 0.5)
    if masses.wet_net != masses.dry_net:
        return False
    if Form.SOIL not in forms:
        too_light = (
            trial.complete(gross) >= 3
            and trial.fit(gross) <= 0.2
            and trial.fit(replace(masses, wet_net=True, dry_net=True)) > 0.8
        )
        return masses.net == too_light
    if not has_tare:
        return masses.net
    return masses.tare is not None or not masses.net


def _option(of: Field, meaning: str, net: bool = False) -> str:
    return f'--column "{meaning}{"_net" if net else ""}={of.key}"'


def _question(rivals: list[Masses]) -> str:
    choices = {
        "dry": [(masses.dries[-1], masses.dry_net) for masses in rivals if masses.dries],
        "wet": [(masses.wet, masses.wet_net) for masses in rivals],
        "tare": [(masses.tare, False) for masses in rivals if masses.tare and not masses.net],
    }
    for meaning, pairs in choices.items():
        columns = dict(pairs)
        if len(columns) > 1:
            names = " or ".join(f"“{each.key}”" for each in columns)
            return (
                f"The {meaning} mass could be {names}. Say which, as in "
                f"{_option(pairs[0][0], meaning, pairs[0][1])}."
            )
    unsure = {meaning: pairs[0][0] for meaning, pairs in reversed(choices.items()) if len(set(pairs)) > 1}
    names = " and ".join(f"“{each.key}”" for each in unsure.values())
    gross, net = (
        " ".join(_option(each, meaning, net) for meaning, each in unsure.items()) for net in (False, True)
    )
    return (
        f"{names} could be with the can or without it, and w differs. With the can, use {gross}; "
        f"without it, {net}."
    )


def _find_tare(masses: Masses, trial: Trial, notes: list[str]) -> Masses:
    """A column with an unknown header is the tare if the sheet's own w was worked out with it."""
    if masses.tare or trial.known_tares or trial.by_w(masses) >= 0.5 or masses.wet.sense.form is Form.NET:
        return masses
    for each in trial.fields:
        if each.sense.meaning in (None, M.CAN) and each.sense.rank != CHOSEN:
            tried = replace(masses, tare=each, wet_net=False, dry_net=False)
            if trial.by_w(tried) >= 0.7:
                notes.append(f"“{each.key}” is the tare, {_PROOF}.")
                return tried
    return masses


def _check_order(masses: Masses, trial: Trial, notes: list[str]) -> Masses:
    """Where nearly all rows are impossible but another order suits them, the headers are wrong."""
    can_be_exchanged = len(masses.dries) == 1 and masses.wet_net == masses.dry_net
    if not can_be_exchanged or trial.complete(masses) < 3 or trial.fit(masses) > 0.1:
        return masses
    columns = [masses.wet, *masses.dries, *([masses.tare] if masses.tare and not masses.net else [])]
    if all(each.sense.rank == CHOSEN for each in columns[:2]):
        return masses
    for wet, dry, *tare in permutations(columns):
        tried = replace(masses, wet=wet, dries=(dry,), tare=tare[0] if tare else masses.tare)
        if trial.fit(tried) < 0.9:
            continue
        if trial.by_w(tried) >= 0.7:
            notes.append(f"The headers of the masses are in each other's places, {_PROOF}.")
            return tried
        options = [
            _option(wet, "wet", masses.net),
            _option(dry, "dry", masses.net),
            *(_option(each, "tare") for each in tare),
        ]
        raise Undecided(
            "As the headers name them, the masses are impossible on nearly every row (tare < dry < wet "
            f"should hold). If the headers are in each other's places, use {' '.join(options)}."
        )
    return masses


def _check_tare_is_mass(masses: Masses, trial: Trial) -> None:
    """A lone "Tare" of 11, 12, 13 among masses weighed to decimals is likelier the number on the can."""
    tare, evidence = masses.tare, trial.evidence
    if tare is None or masses.net or not tare.sense.vague or trial.by_w(masses) >= 0.5:
        return
    values = [value for value in evidence.grams(tare) if value is not None]
    numbered = any(each.sense.meaning is M.CAN for each in trial.fields)
    all_differ = len(set(values)) == len(values) >= 3
    if not numbered and all_differ and evidence.is_whole(tare) and not evidence.is_whole(masses.wet):
        raise Undecided(
            f"“{tare.key}” holds whole numbers, which could be the cans' masses or their numbers. "
            f"Use {_option(tare, 'tare')} or {_option(tare, 'can')}."
        )


def _assumptions(masses: Masses, trial: Trial) -> Iterator[str]:
    sides = [
        ("wet", masses.wet, masses.wet_net),
        *(("dry", each, masses.dry_net) for each in masses.dries[-1:]),
    ]
    unsure = [side for side in sides if side[1].sense.form in (Form.SOIL, Form.BARE)]
    proven = trial.by_w(masses) >= 0.5
    for net in (False, True):
        if group := [side for side in unsure if side[2] == net]:
            names = " and ".join(f"“{each.key}”" for _, each, _ in group)
            other = " ".join(_option(each, meaning, not net) for meaning, each, _ in group)
            why = f", {_PROOF}." if proven else f". If that is wrong, use {other}."
            yield f"{names}: read as {'without' if net else 'including'} the can{why}"
    if not masses.net and not masses.tare and not trial.known_tares:
        yield (
            "No tares were found. Name their column with --column tare=HEADER, or give a register with "
            "--tares FILE."
        )

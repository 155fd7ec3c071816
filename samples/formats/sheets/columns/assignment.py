"""Decides what each column of a table means."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from samples.formats.sheets.columns.candidates import (
    CHOSEN,
    as_meaning,
    best,
    candidates,
    kind_of,
    settle_vague,
)
from samples.formats.sheets.columns.masses import Masses, Trial, Undecided, choose
from samples.formats.sheets.columns.points import settle_points
from samples.formats.sheets.findings import limit_named
from samples.formats.sheets.headers import Form
from samples.formats.sheets.layout.evidence import Evidence, Numbers, Scale, alike, less
from samples.formats.sheets.layout.table import Field, Table, name_key
from samples.formats.sheets.measures import GRAMS, quantity, size_in, unit_in
from samples.formats.sheets.records import M, Meaning, Options
from samples.formats.sheets.terms import purpose_of, yes_or_no
from samples.formats.sheets.vocabulary import plain
from samples.soil.entry import can_key
from samples.soil.facts import Limit
from samples.soil.soil_types import symbols

_FORMS = {
    M.WET: (M.WET, Form.GROSS),
    M.DRY: (M.DRY, Form.GROSS),
    M.WET_NET: (M.WET, Form.NET),
    M.DRY_NET: (M.DRY, Form.NET),
}
_WEIGHED = (None, M.IGNORE, M.TARE, M.WET, M.DRY, M.W, M.WATER)
_NUMERIC = (M.VOLUME, M.DIAMETER, M.HEIGHT, M.RING, M.RING_WET, M.MOIST_MASS)


@dataclass
class Assignment:
    table: Table
    fields: list[Field]
    evidence: Evidence
    use: dict[Meaning, Field] = field(default_factory=dict)  # all but the masses that give w
    again: dict[Meaning, list[Field]] = field(default_factory=dict)  # further readings of one length
    masses: Masses | None = None  # a list of samples has none
    soil: Numbers = ()  # the wet soil in each row of the evidence
    scale: Scale = field(default_factory=Scale)
    notes: list[str] = field(default_factory=list)

    def used(self, *meanings: Meaning) -> list[Field]:
        """The columns that it has for any of these."""
        return [self.use[meaning] for meaning in meanings if meaning in self.use]

    def cells(self, *meanings: Meaning) -> Iterator[tuple[str, ...]]:
        """Row by row, what those columns hold."""
        return zip(*map(self.table.column, self.used(*meanings)), strict=True)

    def meanings(self) -> dict[int, Meaning]:
        """By field index."""
        meanings = {each.index: meaning for meaning, each in self.use.items()}
        for meaning in self.again.keys() & self.use.keys():
            meanings |= {each.index: meaning for each in self.again[meaning]}
        if masses := self.masses:
            meanings |= {each.index: M.DRY_NET if masses.dry_net else M.DRY for each in masses.dries}
            meanings[masses.wet.index] = M.WET_NET if masses.wet_net else M.WET
            if masses.tare and not masses.net:
                meanings[masses.tare.index] = M.TARE
            meanings |= {each.index: M.TARE for side in masses.containers or () for each in side}
        return meanings


def named_by(table: Table, name: str) -> list[Field]:
    """The columns that the user means by a key, a header or a letter."""
    wanted = name_key(name)
    for attribute in ("key", "header", "place"):
        if found := [each for each in table.fields if name_key(getattr(each, attribute)) == wanted]:
            return found
    found = [each for each in table.fields if plain(each.header) == plain(name)]
    return found or [each for each in table.fields if wanted in map(name_key, each.tiers)]


def with_choices(table: Table, options: Options) -> list[Field]:
    """The table's fields, where the user's word replaces the header's."""
    chosen: dict[int, Field] = {}
    for meaning, name in options.columns:
        found = named_by(table, name)
        if len(found) > 1 and meaning not in (M.DRY, M.DRY_NET, M.IGNORE):
            keys = " or ".join(f"“{each.key}”" for each in found)
            raise Undecided(f"More than one column is headed “{name}”. Name it as {keys}.")
        kind, form = _FORMS.get(meaning, (meaning, None))
        for each in found:
            if each.index in chosen and chosen[each.index].sense.meaning is not kind:
                raise Undecided(f"The column “{each.key}” was given two meanings.")
            unit = unit_in(plain(each.header.replace("_", " ")), kind)
            chosen[each.index] = as_meaning(each, kind, form).read_as(rank=CHOSEN, unit=unit, vague=False)
    taken = {each.sense.meaning for each in chosen.values()}
    gross = {each.sense.meaning for each in chosen.values() if each.sense.form is Form.GROSS}

    def unless_taken(each: Field) -> Field:
        beside = each.sense.meaning in gross and each.sense.form is not Form.GROSS
        may_be_can = each.sense.vague and each.sense.meaning is M.TARE
        yields = each.sense.meaning in taken and not beside and not may_be_can
        return as_meaning(each, M.IGNORE) if yields else each

    return [chosen.get(each.index) or unless_taken(each) for each in table.fields]


def specimens_in_a_row(fields: list[Field], evidence: Evidence) -> list[list[Field]]:
    """Replicates or whole tables side by side repeat the mass columns; each repeat is read by itself."""

    def of(meaning: Meaning | None, form: Form | None) -> list[Field]:
        return [each for each in fields if (each.sense.meaning, each.sense.form) == (meaning, form)]

    form = next((form for form in Form if of(M.WET, form)), None)
    wets, dries = of(M.WET, form), of(M.DRY, form)
    count = len(wets)
    if count < 2 or not dries or len(dries) % count or len({kind_of(each.sense) for each in wets}) > 1:
        return [fields]
    tares = [each for each in of(M.TARE, None) if evidence.is_numeric(each)]
    if len(tares) == 1 and not any(each.sense.order for each in wets):
        return [fields]
    groups: list[list[Field]] = [[] for _ in wets]
    for kind in dict.fromkeys((each.sense.meaning, each.sense.form) for each in fields):
        same = of(*kind)
        repeated = kind[0] is not None and len(same) % count == 0
        if kind[0] in (M.SAMPLE, M.BORING, M.DEPTH):
            repeated = repeated and len({each.header for each in same}) <= len(same) // count
        size = len(same) // count
        for at, group in enumerate(groups):
            group += same[at * size : (at + 1) * size] if repeated else same
    return [sorted(group, key=lambda each: each.index) for group in groups]


def assignments(table: Table, options: Options) -> list[Assignment]:
    """One, or one for each specimen in a row. It has no masses where the table has none."""
    fields = with_choices(table, options)
    evidence = Evidence(table, fields)
    fields = settle_vague(_without_side_register(fields), evidence, has_register=bool(options.tares))
    groups = specimens_in_a_row(fields, evidence)
    parts = [_under_its_title(table, group) if len(groups) > 1 else (table, group) for group in groups]
    return [_assignment(Assignment(*part, evidence), options) for part in parts]


def _under_its_title(table: Table, group: list[Field]) -> tuple[Table, list[Field]]:
    """Threads that stand beside the cups do not share their blows."""
    wet = next(each.index for each in group if each.sense.meaning is M.WET)
    titles = [title for at, title in table.titles.items() if at <= wet]
    if not titles:
        return table, group
    if limit_named(titles[-1].text) is not Limit.LIQUID:
        group = [each for each in group if each.sense.meaning not in (M.BLOWS, M.PENETRATION)]
    return replace(table, context=table.context | {M.PURPOSE: titles[-1]}), group


def _without_side_register(fields: list[Field]) -> list[Field]:
    """A list of cans beyond an empty column has nothing to do with the rows that it stands beside."""
    blocks = [list(block) for headed, block in groupby(fields, lambda each: bool(each.header)) if headed]
    meanings = [{each.sense.meaning for each in block} for block in blocks]
    weighs_its_own = any({M.WET, M.TARE} <= found or {M.WET, M.CAN} <= found for found in meanings)
    aside = {
        each.index
        for block, found in zip(blocks, meanings, strict=True)
        for each in block
        if weighs_its_own and len(block) > 1 and found <= {M.CAN, M.TARE} and each.sense.rank != CHOSEN
    }
    return [as_meaning(each, M.IGNORE) if each.index in aside else each for each in fields]


def _assignment(assignment: Assignment, options: Options) -> Assignment:
    _choose_labels(assignment)
    found = candidates(assignment.fields, assignment.evidence)
    if not found.wets:
        return assignment
    trial = Trial(assignment.evidence, assignment.fields, _known_tares(assignment, options))
    masses = assignment.masses = choose(found, trial)
    assignment.notes += found.notes
    taken = {each.index for each in (masses.tare, masses.wet, *masses.dries) if each}
    assignment.use = {meaning: each for meaning, each in assignment.use.items() if each.index not in taken}
    wet_soil, dry_soil = trial.soil(masses)
    assignment.soil = wet_soil
    for each in found.nets:
        is_wet = each.sense.meaning is M.WET
        share = alike(wet_soil if is_wet else dry_soil, assignment.evidence.grams(each))
        if (share is None and each.sense.form is not Form.BARE) or (share or 0) >= 0.5:
            assignment.use.setdefault(M.WET_NET if is_wet else M.DRY_NET, each)
        elif is_wet:
            assignment.use.setdefault(M.MOIST_MASS, each.read_as(vague=True))
        else:
            assignment.notes.append(f"“{each.key}” is not the dry mass less the tare, and is not used.")
    if M.WET_NET in assignment.use:
        nets = assignment.evidence.grams(assignment.use[M.WET_NET])
        assignment.soil = [net if soil is None else soil for soil, net in zip(wet_soil, nets, strict=True)]
    _choose_w(assignment, trial.ws(masses), less(wet_soil, dry_soil))
    return assignment


def _known_tares(assignment: Assignment, options: Options) -> Numbers | None:
    stated = assignment.table.context.get(M.TARE)
    if stated and (found := quantity(stated.text)):
        factor = GRAMS.get(found[1] or stated.unit or assignment.evidence.unit, GRAMS["g"])
        return [float(found[0] * factor)] * len(assignment.evidence.rows)
    if options.tares and M.CAN in assignment.use:
        tares = [options.tares.get(can_key(can)) for can in assignment.evidence.cells(assignment.use[M.CAN])]
        return [None if tare is None else float(tare) for tare in tares]
    return None


def _choose_labels(assignment: Assignment) -> None:
    evidence = assignment.evidence
    groups: dict[Meaning, list[Field]] = {}
    for each in assignment.fields:
        meaning = _by_cells(each, evidence)
        if meaning and meaning not in _WEIGHED:
            groups.setdefault(meaning, []).append(each)
    for meaning, group in groups.items():
        filled = [each for each in group if each.sense.rank == CHOSEN or evidence.filled(each)]
        # In our own export the notes are the program's, and stay out of the remarks even if those are blank.
        is_ours = meaning is M.REMARKS and M.SOURCE in groups
        first, *others = best(group if is_ours else filled or group)
        assignment.use[meaning] = first
        if meaning in (M.DIAMETER, M.HEIGHT, M.PENETRATION):
            assignment.again[meaning] = [each for each in others if _measures_the_same(first, each)]
    use = assignment.use
    if M.DEPTH not in use and M.SPECIMEN_DEPTH in use:
        use[M.DEPTH] = use.pop(M.SPECIMEN_DEPTH)
    if M.BORING in use:
        if M.CORE in use:
            use.setdefault(M.SAMPLE, use.pop(M.CORE))
        if M.SITE in use and (use[M.BORING].sense.rank == CHOSEN or not _sites_share_a_name(assignment)):
            del use[M.SITE]
    elif M.CORE in use:
        told_apart = (M.SAMPLE in use and use[M.SAMPLE].sense.rank > 0) or M.DEPTH in use
        use[M.BORING if told_apart else M.SAMPLE] = use.pop(M.CORE)
    if M.BORING not in use and M.SITE in use:
        site = use.pop(M.SITE)
        if M.BORING not in assignment.table.context:
            use[M.BORING] = site
    if M.SAMPLE in assignment.table.context and M.SAMPLE in use and use[M.SAMPLE].sense.rank <= 2:
        del use[M.SAMPLE]
    assignment.notes += settle_points(assignment.table, assignment.fields, use)


def _measures_the_same(first: Field, other: Field) -> bool:
    """Such as "Diameter 1" and "Diameter 2", or at the top and in the middle."""
    one, two = first.sense, other.sense
    differ = (one.ideas ^ two.ideas) | (one.strange ^ two.strange)
    return one.unit == two.unit and differ <= {"top", "middle", "mid", "bottom", "again", "filler"}


def _sites_share_a_name(assignment: Assignment) -> bool:
    """Whether two sites each have a boring of one name."""
    distinct = {pair for pair in assignment.cells(M.BORING, M.SITE) if all(pair)}
    return len(distinct) > len({name for name, _ in distinct})


def _by_cells(each: Field, evidence: Evidence) -> Meaning | None:
    """A column's meaning, unless what it holds says otherwise."""
    meaning = each.sense.meaning
    if each.sense.rank == CHOSEN or meaning in _WEIGHED:
        return meaning
    cells = evidence.filled(each)
    if meaning is M.SOIL and each.sense.rank == 1:
        return M.SOIL if cells and all(map(symbols, cells)) else M.DESCRIPTION
    if not cells:
        return meaning
    if meaning is M.SOURCE:
        return meaning if set(cells) <= {"weighed", "reported", "voided"} else None
    if meaning is M.SATURATED:
        return meaning if any(yes_or_no(cell) is not None for cell in cells) else None
    if meaning is M.PURPOSE and each.sense.vague:
        return meaning if any(map(purpose_of, cells)) else None
    if meaning is M.SAMPLE and each.sense.vague and each.sense.unit and evidence.is_numeric(each):
        return None
    if meaning is M.RING and each.sense.vague and evidence.is_whole(each) and max(map(len, cells)) < 3:
        return None
    if meaning in _NUMERIC and not evidence.is_numeric(each):
        sizes = [size_in(cell, meaning, each.sense.unit) for cell in evidence.filled(each)]
        return meaning if 2 * sum(map(bool, sizes)) > len(sizes) else None
    return meaning


def _choose_w(assignment: Assignment, ws: Numbers, water: Numbers) -> None:
    evidence = assignment.evidence
    options = []
    for each in assignment.fields:
        if each.sense.meaning not in (M.W, M.WATER):
            continue
        share, scale = evidence.agreement(each, ws)
        if each.sense.rank != CHOSEN and share < 0.5 and (alike(water, evidence.grams(each)) or 0) >= 0.5:
            assignment.use.setdefault(M.WATER, each)
        elif each.sense.meaning is M.W or (each.sense.vague and share >= 0.5):
            options.append((round(share, 1), not scale.wet_basis, each.sense.rank, -each.index, each, scale))
    if not options:
        return
    share, *_, own, scale = max(options, key=lambda option: option[:4])
    if share < 0.5:
        # Formulas that were never calculated may all hold 0.
        if not evidence.is_numeric(own) and (own.sense.vague or any(evidence.quantities(own))):
            return
        scale = _stated_scale(own, evidence, ws)
    assignment.use[M.W], assignment.scale = own, scale
    if scale.wet_basis:
        assignment.notes.append(
            f"“{own.key}” is a share of the wet mass. Here w is on the dry mass, so it is higher."
        )
    if scale.fraction:
        assignment.notes.append(f"“{own.key}” is a fraction, not a percentage.")


def _stated_scale(own: Field, evidence: Evidence, ws: Numbers) -> Scale:
    """For a column that agrees with the masses on no scale."""
    pairs = [(found, w) for found, w in zip(evidence.quantities(own), ws, strict=True) if found and w]
    small = sum(not found[1] and float(found[0]) < w / 10 for found, w in pairs)
    return Scale(
        fraction=2 * small > len(pairs), wet_basis="wet" in own.sense.ideas and "dry" not in own.sense.ideas
    )

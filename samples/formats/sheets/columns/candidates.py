"""Narrows the columns that could be the tare, the wet mass and the dry masses."""

from dataclasses import dataclass, replace
from statistics import median

from samples.formats.sheets.headers import Form, Sense, terms_of
from samples.formats.sheets.layout.evidence import Evidence, alike, less
from samples.formats.sheets.layout.table import Field
from samples.formats.sheets.measures import is_number
from samples.formats.sheets.records import M, Meaning

CHOSEN = 9  # the rank of a column that the user named
_EMPTY_CAN_WORDS = frozenset({"dry", "oven", "can", "mass", "filler"})
_WHEN = frozenset({"again", "final", "before", "after", "number"})
_WHAT = frozenset({"soil", "sample", "specimen", "wet", "w", "tare", "lid", "plus", "gross", "net"})
_DRYING_WORDS = _WHEN | _WHAT | _EMPTY_CAN_WORDS


@dataclass
class Candidates:
    tares: list[Field]
    wets: list[Field]
    dries: list[list[Field]]  # each a series of dryings, in order
    nets: list[Field]  # wet and dry soil beside masses with the can
    notes: list[str]


def as_meaning(of: Field, meaning: Meaning, form: Form | None = None) -> Field:
    return of.read_as(meaning=meaning, form=form, symbol=False)


def best(fields: list[Field]) -> list[Field]:
    top = max((each.sense.rank for each in fields), default=0)
    return [each for each in fields if each.sense.rank == top]


def settle_vague(fields: list[Field], evidence: Evidence, *, has_register: bool) -> list[Field]:
    """A bare "Can" or "Tare" is a number painted on it, or its mass: the cells and the other headers tell."""
    vague = [each for each in fields if each.sense.vague and each.sense.meaning in (M.CAN, M.TARE)]
    named_tare = any(each.sense.meaning is M.TARE and not each.sense.vague for each in fields)
    named_can = any(each.sense.meaning is M.CAN and not each.sense.vague for each in fields)

    def meaning(each: Field) -> Meaning:
        filled = evidence.filled(each)
        others = [other for other in vague if other is not each]
        if 2 * sum(map(is_number, filled)) < len(filled):
            can_elsewhere = others or named_can
            return M.TARE if each.sense.meaning is M.TARE and can_elsewhere and not _ids(filled) else M.CAN
        if named_tare:
            return M.CAN
        rivals = [other for other in others if other.sense.meaning is M.TARE]
        if each.sense.meaning is M.TARE:
            outdone = any(not evidence.is_whole(other) for other in rivals)
            looked_up = has_register and not others and not named_can
            return M.CAN if evidence.is_whole(each) and (outdone or looked_up) else M.TARE
        if rivals or not filled or (has_register and not named_can):
            return M.CAN
        in_grams = any(found and found[1] for found in evidence.quantities(each))
        return M.TARE if named_can or in_grams or not evidence.is_whole(each) else M.CAN

    return [as_meaning(each, meaning(each)) if each in vague else each for each in fields]


def _ids(cells: list[str]) -> bool:
    return all(any(map(str.isdigit, cell)) and len(cell) < 8 and cell[0] not in "#=" for cell in cells)


def candidates(fields: list[Field], evidence: Evidence) -> Candidates:
    notes: list[str] = []
    fields = _weighed_again(_ring_as_can(_symbols(_dry_can(fields), evidence, notes), notes), evidence)
    tares, wets, dries = (
        [each for each in fields if each.sense.meaning is kind] for kind in (M.TARE, M.WET, M.DRY)
    )
    tares = best(_used(tares or _added_to_both(fields, wets + dries, evidence), evidence))
    if any(map(_names_can, wets)) and any(map(_names_can, dries)):
        # Beside "Wet + tare", a "Total wet weight" is that of the whole sample.
        wets = [as_meaning(each, M.WET, Form.SOIL) if _is_total(each) else each for each in wets]
    unstated = [each for each in wets if each.sense.rank == 1 and each.sense.form is Form.GROSS]
    stated = any(each.sense.form is Form.GROSS and each.sense.rank > 1 for each in wets)
    if stated and len(unstated) == 1 and not any(each.sense.form is Form.GROSS for each in dries):
        # Beside "soil + can + water", "soil + can" is the dry mass.
        wets.remove(unstated[0])
        dries.append(as_meaning(unstated[0], M.DRY, Form.GROSS))
    aired = [each for each in dries if each.sense.rank == 0]
    dries = [each for each in dries if each not in aired]
    if aired and dries and not wets:
        wets = [as_meaning(each, M.WET, each.sense.form) for each in aired]
        notes.append(f"“{aired[0].header}” is taken as the wet mass, so w is that of the air-dried soil.")
    gross = [each for each in (*wets, *dries) if each.sense.form is Form.GROSS]
    has_soil = [
        any(each.sense.form in (Form.NET, Form.SOIL) and evidence.is_numeric(each) for each in group)
        for group in (wets, dries)
    ]
    no_tares = not any(map(evidence.filled, tares)) and not any(each.sense.rank == CHOSEN for each in gross)
    if (has_soil[0] and not any(map(evidence.filled, gross))) or (
        all(has_soil) and no_tares and _both(gross, wets, evidence)
    ):
        wets, dries = ([each for each in group if each not in gross] or group for group in (wets, dries))
    if len(tares) == 1:
        wets, dries = _with_and_without_can(wets, dries, tares[0], evidence)
    main_wets, main_dries = _main(wets, evidence), _main(dries, evidence)
    nets = [
        each
        for each in (*wets, *dries)
        if each not in (*main_wets, *main_dries) and each.sense.form is not Form.GROSS
    ]
    return Candidates(tares, main_wets, _series(main_dries, evidence), nets, notes)


def _names_can(each: Field) -> bool:
    return each.sense.form is Form.GROSS and bool(each.sense.ideas & {"can", "tare"})


def _is_total(each: Field) -> bool:
    sense = each.sense
    return (
        sense.rank != CHOSEN and "gross" in sense.ideas and not sense.ideas & {"can", "tare", "plus", "net"}
    )


def _added_to_both(fields: list[Field], weighed: list[Field], evidence: Evidence) -> list[Field]:
    """Beside "Wh + T" and "Ws + T", "T" is the tare."""
    sums = [set(terms) for each in weighed if len(terms := terms_of(each.header)) > 1]
    shared = set.intersection(*sums) if len(sums) > 1 else set()
    return [
        as_meaning(each, M.TARE)
        for each in fields
        if each.sense.meaning is None
        and "+".join(terms_of(each.header)) in shared
        and evidence.is_numeric(each)
    ]


def _dry_can(fields: list[Field]) -> list[Field]:
    """Beside "Tin + dry soil", "Dry tin" is the tare."""
    dries = [each for each in fields if each.sense.meaning is M.DRY and each.sense.form is Form.GROSS]
    empty = [each for each in dries if each.sense.rank != CHOSEN and each.sense.ideas <= _EMPTY_CAN_WORDS]
    has_tare = any(each.sense.meaning is M.TARE for each in fields)
    if len(empty) != 1 or has_tare or not any("plus" in each.sense.ideas for each in dries):
        return fields
    return [as_meaning(each, M.TARE) if each in empty else each for each in fields]


def _both(gross: list[Field], wets: list[Field], evidence: Evidence) -> bool:
    """Whether the rows that have masses with the can also have them without it."""
    nets = [evidence.grams(each) for each in wets if each not in gross]
    weighed = [at for each in gross for at, grams in enumerate(evidence.grams(each)) if grams]
    return all(any(net[at] for net in nets) for at in weighed)


def _used(fields: list[Field], evidence: Evidence) -> list[Field]:
    """Without columns that hold no masses, unless there are no others."""
    return [each for each in fields if each.sense.rank == CHOSEN or evidence.is_numeric(each)] or fields[:1]


def _main(fields: list[Field], evidence: Evidence) -> list[Field]:
    gross = [each for each in fields if each.sense.form is Form.GROSS]
    return best(_used(gross or fields, evidence))


def _symbols(fields: list[Field], evidence: Evidence, notes: list[str]) -> list[Field]:
    """Whichever way a form numbers its masses, the can is the lightest and the wet mass the heaviest."""
    present = {
        each.sense.meaning
        for each in fields
        if each.sense.form in (None, Form.GROSS) or each.sense.rank == CHOSEN
    }
    wanted = [kind for kind in (M.TARE, M.DRY, M.WET) if kind not in present]
    symbols = [each for each in fields if each.sense.symbol and evidence.is_numeric(each)][: len(wanted)]
    if len(symbols) < len(wanted) or wanted in ([], [M.TARE]):
        return fields
    weighed = zip(*map(evidence.grams, symbols), strict=True)
    rows = [[grams for grams in row if grams is not None] for row in weighed if None not in row]
    if not rows:
        return fields
    order = sorted(range(len(symbols)), key=lambda at: median(row[at] for row in rows))
    ordered = sum([row[at] for at in order] == sorted(row) for row in rows)
    if ordered < 0.7 * len(rows):
        return fields
    settled = {
        symbols[at]: as_meaning(symbols[at], kind, None if kind is M.TARE else Form.GROSS)
        for at, kind in zip(order, wanted, strict=True)
    }
    notes.append(
        "The numbered masses were told apart by size: the can is the lightest, and the wet mass the heaviest."
    )
    return [settled.get(each, each) for each in fields]


def _weighed_again(fields: list[Field], evidence: Evidence) -> list[Field]:
    """A "2nd weighing" or "Dry 2" beside a dry mass, and close to it, repeats it."""
    found = fields[:1]
    for each in fields[1:]:
        dry, sense = found[-1].sense, each.sense
        counts = sense.order is not None or "again" in sense.ideas
        follows = dry.meaning is M.DRY and dry.rank < CHOSEN and sense.meaning in (None, M.DRY)
        is_plain = not sense.strange and sense.ideas <= _DRYING_WORDS - {"soil", "sample", "net"}
        may_repeat = follows and counts and is_plain and sense.form is not dry.form
        if may_repeat and (alike(evidence.grams(found[-1]), evidence.grams(each), 0.03) or 0) > 0.5:
            again = replace(dry, order=sense.order, unit=sense.unit or dry.unit, ideas=dry.ideas | {"again"})
            each = replace(each, sense=again)
        found.append(each)
    return found


def _ring_as_can(fields: list[Field], notes: list[str]) -> list[Field]:
    """A ring that went into the oven with its soil is the can."""
    gross = [each for each in fields if each.sense.form is Form.GROSS]
    if not gross or not all("ring" in each.sense.ideas and each.sense.meaning is M.DRY for each in gross):
        return fields
    notes.append("The soil was dried in its ring, so the ring's mass is the tare.")
    roles = {M.RING: (M.TARE, None), M.RING_WET: (M.WET, Form.GROSS)}
    named = any(each.sense.meaning is M.RING and not each.sense.vague for each in fields)
    return [
        as_meaning(each, *roles[each.sense.meaning])
        if each.sense.meaning in roles and not (named and each.sense.vague)
        else each
        for each in fields
    ]


def _with_and_without_can(
    wets: list[Field], dries: list[Field], tare: Field, evidence: Evidence
) -> tuple[list[Field], list[Field]]:
    """A column that is another less the tare is net, and the other gross, whatever they are called."""
    forms: dict[Field, Form] = {}
    for group in (wets[:6], dries[:6]):
        for gross in group:
            soil = less(evidence.grams(gross), evidence.grams(tare))
            if (alike(soil, evidence.grams(gross)) or 0) > 0.5:
                continue
            for net in group:
                chosen = CHOSEN in (net.sense.rank, gross.sense.rank)
                if not chosen and (alike(soil, evidence.grams(net), 0) or 0) > 0.6:
                    forms |= {gross: Form.GROSS, net: Form.NET}
    for group in (wets, dries):
        if any(each.sense.form is Form.NET for each in group):
            forms |= {
                each: Form.GROSS for each in group if each.sense.form is Form.BARE and each not in forms
            }
    proven = {each.sense.form for each, form in forms.items() if form is Form.GROSS} - {Form.GROSS}
    for group in (wets, dries):
        if len(group) == 1 and group[0].sense.form in proven:
            forms[group[0]] = Form.GROSS

    settled = {each: each.read_as(form=form) for each, form in forms.items()}
    return [settled.get(each, each) for each in wets], [settled.get(each, each) for each in dries]


def kind_of(sense: Sense) -> tuple[object, ...]:
    """Equal for headers that differ only in which weighing they count."""
    return sense.form, sense.strange, sense.ideas - _DRYING_WORDS, sense.unusual_celsius


def _in_order(dries: list[Field]) -> list[Field]:
    """As their headers count them, or else from left to right."""
    if all(each.sense.order is not None for each in dries):
        return sorted(dries, key=lambda each: each.sense.order or 0)
    return sorted(dries, key=lambda each: "final" in each.sense.ideas)


def _series(dries: list[Field], evidence: Evidence) -> list[list[Field]]:
    if dries and dries[0].sense.rank == CHOSEN:
        return [_in_order(dries)]
    kinds: dict[tuple[object, ...], list[Field]] = {}
    for each in dries:
        kinds.setdefault(kind_of(each.sense), []).append(each)
    series = []
    for group in map(_in_order, kinds.values()):
        counted = any(each.sense.order is not None or "again" in each.sense.ideas for each in group)
        near = all(alike(evidence.grams(group[0]), evidence.grams(each), 0.03) != 0 for each in group[1:])
        series += [group] if counted or near else [[each] for each in group]
    return series

"""The five keys of every sample in a file: those that came in stay as they are, and no two are equal."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from samples.formats.ags4.groups import Heading
from samples.formats.ags4.spelling import Names, in_ascii
from samples.formats.ags4.terms import LENGTHS, SAMPLE_KEYS
from samples.formats.ags4.values import plain_number
from samples.soil.display import rounded
from samples.soil.dossier import BoringFacts
from samples.soil.facts import SampleFacts

_SAME_DEPTH_M = Decimal("0.001")
_MOST_NAMED = 5


class Key(NamedTuple):
    location: str
    top: str
    reference: str
    sample_type: str
    sample_id: str


class Keys(NamedTuple):
    of_samples: list[Key]
    headings: list[Heading]
    warnings: list[str]


def named(things: Sequence[str]) -> str:
    more = len(things) - _MOST_NAMED
    return "; ".join(things[:_MOST_NAMED]) + (f"; and {more:,} more" if more > 0 else "")


def location_type(boring: BoringFacts) -> str:
    return boring.ags_type or ("TP" if boring.kind == "test-pit" else "")


def sample_keys(samples: Sequence[SampleFacts]) -> Keys:
    warnings: list[str] = []
    units = [_top_unit(sample) for sample in samples]
    found = set(filter(None, units))
    unit = found.pop() if len(found) == 1 else "m"
    locations = {sample.boring: sample.ags_keys[0] for sample in reversed(samples) if sample.ags_keys}
    keys, converted, moved = [], [], []
    for sample, own_unit in zip(samples, units, strict=True):
        top = "" if sample.top_m is None else rounded(sample.top_m / LENGTHS[unit], 2)
        if not sample.ags_keys:
            location = locations.get(sample.boring) or sample.boring.strip() or "Unassigned"
            keys.append(Key(location, top, sample.reference, sample.sample_type, sample.client_id))
        elif own_unit and own_unit != unit:
            keys.append(Key(*sample.ags_keys)._replace(top=top))
            converted.append(_name(keys[-1]))
        else:
            keys.append(Key(*sample.ags_keys))
            if not own_unit and plain_number(keys[-1].top) != sample.top_m:
                moved.append(_name(keys[-1]))
    if converted:
        warnings.append(f"SAMP_TOP came in with mixed units and goes out in m for: {named(converted)}.")
    if moved:
        warnings.append(f"SAMP_TOP goes out as it came in, not as corrected since, for: {named(moved)}.")
    pairs = dict.fromkeys((sample.boring, key.location) for sample, key in zip(samples, keys, strict=True))
    if renamed := [f"{name} as {sent}" for name, sent in pairs if name.strip() not in ("", sent.strip())]:
        warnings.append(f"LOCA_ID goes out as it came in, not as the boring is named here: {named(renamed)}.")
    if depthless := [_name(key) for key in keys if not key.top.strip()]:
        warnings.append(f"SAMP_TOP is blank, which some databases refuse, for: {named(depthless)}.")
    keys = _told_apart(samples, _respelt(keys, warnings), warnings)
    ids = [key.sample_id for key in keys if key.sample_id]
    # Where the ids are not unique, they are declared as text rather than changed.
    types = ("ID", "2DP", "X", "PA", "X" if len(set(ids)) < len(ids) else "ID")
    return Keys(keys, list(map(Heading, SAMPLE_KEYS, ("", unit, "", "", ""), types)), warnings)


def _name(key: Key) -> str:
    return " ".join(filter(None, key[:3]))


def _top_unit(sample: SampleFacts) -> str:
    """The unit in which an imported key gives the sample's depth, if it still does."""
    top = plain_number(sample.ags_keys[1]) if sample.ags_keys else None
    if not top or sample.top_m is None:  # zero says nothing about its unit
        return ""
    fitting = (unit for unit, size in LENGTHS.items() if abs(top * size - sample.top_m) < _SAME_DEPTH_M)
    return next(fitting, "")


def _respelt(keys: list[Key], warnings: list[str]) -> list[Key]:
    columns = []
    for index, heading in enumerate(SAMPLE_KEYS):
        spellings = {key[index]: in_ascii(key[index]) for key in keys}
        names = Names(["", *(text for text, spelling in spellings.items() if text == spelling)])
        changed = {text: names.unique(spelling) for text, spelling in spellings.items() if text != spelling}
        if changed:
            changes = [f"“{text}” as “{spelling}”" for text, spelling in changed.items()]
            warnings.append(f"AGS4 allows only ASCII, so {heading} has {named(changes)}.")
        columns.append([changed.get(key[index], key[index]) for key in keys])
    return [Key(*parts) for parts in zip(*columns, strict=True)]


def _told_apart(samples: Sequence[SampleFacts], keys: list[Key], warnings: list[str]) -> list[Key]:
    """Samples whose keys are equal, as depths that round alike can make them, get numbered references."""
    rivals: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for index in sorted(range(len(keys)), key=lambda index: not samples[index].ags_keys):
        location, top, _, sample_type, sample_id = map(str.strip, keys[index])
        rivals[location, plain_number(top), sample_type, sample_id].append(index)
    numbered = []
    for indexes in rivals.values():
        first = {keys[index].reference.strip(): index for index in reversed(indexes)}
        names = Names(first)
        for index in indexes:
            key = keys[index]
            if first[key.reference.strip()] != index:
                keys[index] = key._replace(reference=names.unique(key.reference))
                numbered.append(_name(keys[index]))
    if numbered:
        warnings.append(f"Samples with the same five keys were numbered in SAMP_REF: {named(numbered)}.")
    return keys

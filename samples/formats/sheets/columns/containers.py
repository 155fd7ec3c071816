"""Soil that was weighed in more than one thing: a tin and its lid, or a bag and then a tray."""

from typing import NamedTuple

from samples.formats.sheets.columns.candidates import CHOSEN, Candidates
from samples.formats.sheets.headers import Form
from samples.formats.sheets.layout.evidence import Evidence
from samples.formats.sheets.layout.table import Field
from samples.formats.sheets.records import Meaning
from samples.formats.sheets.vocabulary import IDEAS, words


class Containers(NamedTuple):
    """The columns that add up to the tare of each weighing."""

    wet: tuple[Field, ...]
    dry: tuple[Field, ...]

    def note(self) -> str:
        wet, dry = (" plus ".join(f"“{each.key}”" for each in side) for side in self)
        if self.wet == self.dry:
            return f"The tare is {wet}."
        return f"The masses are taken as net: the wet mass less {wet}, and the dry mass less {dry}."


def containers_of(found: Candidates, fields: list[Field], evidence: Evidence) -> Containers | None:
    """None unless the headers name two things that each have a column of masses."""
    if len(found.wets) != 1 or len(found.dries) != 1:
        return None
    weighed = found.wets[0], found.dries[0][0]
    if any(each.sense.form is not Form.GROSS for each in weighed):
        return None
    columns = [each for each in (*found.tares, *filter(_is_lid, fields)) if evidence.is_numeric(each)]
    named = [_things(each) for each in columns]
    if len(columns) < 2 or sum(map(len, named)) > len(set().union(*named)):
        return None
    wet, dry = (
        tuple(column for column, things in zip(columns, named, strict=True) if things & _things(each))
        for each in weighed
    )
    in_something = all(any(not _is_lid(each) for each in side) for side in (wet, dry))
    return Containers(wet, dry) if in_something and len({*wet, *dry}) > 1 else None


def _is_lid(each: Field) -> bool:
    sense = each.sense
    is_unused = sense.meaning is Meaning.IGNORE and sense.rank != CHOSEN
    return is_unused and sense.ideas - {"mass", "filler"} == {"lid"}


def _things(each: Field) -> set[str]:
    ideas = {word: IDEAS.get(word) for word in words(each.header)}
    return {"lid" if idea == "lid" else word for word, idea in ideas.items() if idea in ("can", "lid")}

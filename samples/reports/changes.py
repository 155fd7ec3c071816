"""What a reissued report says differently from the one that it replaces.

Both are laid out without ink, and what they would print is compared. Nothing here lists their fields.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from samples.reports.differences import Clause, Difference, differences, in_test, quoted
from samples.reports.notes import result_words, sample_name
from samples.reports.pdf.reports import PART_NAMES, transcript_of
from samples.reports.pdf.transcript import Held, Subject, Transcript
from samples.reports.profile_changes import profile_changes
from samples.soil import parts
from samples.soil.checks.words import opening
from samples.soil.dossier import COLUMNS, Choices, Dossier, Entry, Issue, Part, in_print, numbered
from samples.soil.kinds import FIRST_MOISTURE
from samples.soil.units import Units
from samples.soil.wording import listed, sentence

__all__ = ["Held", "changes_between"]

_FEWEST_TO_SHARE = 3
_MOST_IN_ONE_SENTENCE = 4


def changes_between(
    old: Dossier,
    new: Dossier,
    reasons: Mapping[Held, Sequence[str]],
    left_out: Mapping[Held, str] | None = None,
) -> list[str]:
    """Sentences for a client, naming whatever the two reports print differently but for number and date.

    `reasons` are those for reopening a test. `left_out` says why the new report lacks one, as in
    “withdrawn: the boring was retired”.
    """
    tests = _Tests(_by_test(old), _by_test(new), new.units)
    was, now = (side.issue.choices if side.issue else Choices() for side in (old, new))
    # In one form, so that other units or another column are said once and not of every sample.
    either = (*was.parts, *now.parts)
    if Part.WORKING in either:  # it has the cans' numbers and masses, which only data sheets give a label
        either += (Part.DATA_SHEETS,)
    form = Choices(either, (*was.columns, *now.columns), now.elevation)
    before, after = _transcript(old, tests.before, new, form), _transcript(new, tests.after, new, form)
    both_profiled = Part.PROFILE in was.parts and Part.PROFILE in now.parts
    whole = list(differences(before.said[Subject()], after.said[Subject()]))
    own = tests.changes(before, after, reasons, left_out or {})
    told = own and Part.DATA_SHEETS in form.parts  # without them, only the closing lists name a can's tester
    changes = [
        *_presentation(old.units, new.units, was, now, before.printed, after.printed),
        *own,
        *(profile_changes(before.profiles, after.profiles) if both_profiled else ()),
        *(_of_report(each) for each in whole if not (each.label.follows and told)),
        *_pictures(before, after),
    ]
    if told and (following := list(dict.fromkeys(each.label.words for each in whole if each.label.follows))):
        # Not an item of its own, as programs count them.
        changes[-1] += f"\nAlso revised in this report: the {listed(following)}."
    if not changes and before.digest != after.digest:
        return ["The layout or the plots differ slightly. No figure or statement has changed."]
    return changes or ["No result has changed."]


def _by_test(dossier: Dossier) -> dict[Held, Entry]:
    """An entry for each test, as two reports need not print the same ones together."""
    found = {}
    for entry in dossier.entries:
        tests = sorted(parts.started(entry.assessment.facts), key=in_print)
        for test in tests:
            part = parts.part(entry.assessment, test)
            found[Held(entry.sample.id, test)] = (
                replace(entry, assessment=part, part_of=entry.sample) if len(tests) > 1 else entry
            )
    return found


def _transcript(dossier: Dossier, tests: Mapping[Held, Entry], new: Dossier, form: Choices) -> Transcript:
    issue = dossier.issue or Issue("", "")
    # Strata that a report did not print cannot be said to have changed from anything.
    its = tuple(part for part in form.parts if part is not Part.PROFILE or part in issue.choices.parts)
    choices = replace(form, parts=its, remarks=issue.choices.remarks)
    issue = replace(issue, number="", replaces="", changes=(), preview=False, choices=choices)
    entries = [replace(entry, part_of=None) for entry in tests.values()]
    return transcript_of(replace(dossier, entries=entries, issue=issue, made_on=new.made_on, units=new.units))


def _presentation(
    old_units: Units, units: Units, was: Choices, now: Choices, before: set[str], after: set[str]
) -> Iterator[str]:
    """`before` and `after` are the parts and results that each report has something to put in."""
    if old_units is not units:
        yield (
            f"The units have changed from {old_units.length} and {old_units.weight} "
            f"to {units.length} and {units.weight}."
        )
    names = {str(part): f"the {name.lower()}" for part, name in PART_NAMES.items()}
    names |= {name: result_words(name, units) for name in COLUMNS}
    had, has = ({"w", *side.parts, *side.columns} if side.parts else set() for side in (was, now))
    for words, keys in (("now gives", (has - had) & after), ("no longer gives", (had - has) & before)):
        if keys:
            yield f"The report {words} {listed([name for key, name in names.items() if key in keys])}."
    if was.elevation != now.elevation and {Part.PLOTS, Part.PROFILE} & had & has & after:
        yield f"Results are now plotted against {'elevation' if 'elevation' in after else 'depth'}."


def _pictures(before: Transcript, after: Transcript) -> Iterator[str]:
    for name in before.pictures | after.pictures:
        was, now = before.pictures.get(name), after.pictures.get(name)
        if was != now:
            yield f"The {name} has {'changed' if was and now else 'been added' if now else 'been removed'}."


def _of_report(difference: Difference) -> str:
    label, was, now = difference
    if label.follows or not label.words:
        if was and now:
            return f"{quoted(was)} now reads {quoted(now)}."
        return f"The report now says {quoted(now)}." if now else f"The report no longer says {quoted(was)}."
    if was and now:
        return f"{label.words.capitalize()} changed from {quoted(was)} to {quoted(now)}."
    return f"{label.words.capitalize()} {'added' if now else 'removed'}: {quoted(now or was)}."


def _joined(clauses: Sequence[Clause]) -> str:
    """The verb of the first serves for them all. Where they are many, each can's have a line of their own."""
    apart = len(clauses) > _MOST_IN_ONE_SENTENCE and not all(clause.of for clause in clauses)
    lines: dict[str, list[str]] = {"": []}
    for text, of, brief in clauses:
        lines.setdefault(of if apart else "", []).append(brief if apart and of else text)
    first = re.sub(r"^([^“]*?) from ", r"\1 changed from ", "; ".join(lines.pop("")))
    return ".\n".join([first, *(f"{opening(of)}: {'; '.join(its)}" for of, its in lines.items())])


class _Tests:
    """The tests of the two reports, and sentences about them."""

    def __init__(self, before: Mapping[Held, Entry], after: Mapping[Held, Entry], units: Units) -> None:
        self.before, self.after, self.units = before, after, units
        self.entries = {**before, **after}
        self.kept = [held for held in after if held in before]
        self.of_sample: dict[int, list[Held]] = {}
        for held in self.entries:
            self.of_sample.setdefault(held.sample_id, []).append(held)
        self.of_boring: dict[str, set[Held]] = {}
        for held in self.kept:
            self.of_boring.setdefault(after[held].boring.name, set()).add(held)

    def changes(
        self,
        before: Transcript,
        after: Transcript,
        reasons: Mapping[Held, Sequence[str]],
        left_out: Mapping[Held, str],
    ) -> list[str]:
        clauses = {
            held: in_test(held, before, after, self.before[held].assessment, self.after[held].assessment)
            for held in self.kept
        }
        for held in self.kept:
            clauses[held] += self._numbering(held)
        shared = self._shared(clauses)
        common = {clause for its in shared.values() for clause in its}
        alike: dict[str, list[Held]] = {}
        for held in self.before:
            why = " ".join(map(sentence, reasons.get(held, ())))
            if held not in self.after:
                what = left_out.get(held) or ("withdrawn" if why else "not in this report")
            else:
                what = _joined([clause for clause in clauses[held] if clause not in common])
                if why and not what:
                    what = "approved again" + ("" if clauses[held] else self._sameness(held))
            if what:
                gap = "\n" if "\n" in what else " "
                alike.setdefault(sentence(what) + (why and f"{gap}Reopened because: {why}"), []).append(held)
        return [
            *(f"{self._whom(who)}: {sentence(_joined(its))}" for who, its in shared.items()),
            *(f"{self._whom(who)}: {what}" for what, who in alike.items()),
            *self._added(),
        ]

    def _numbering(self, held: Held) -> list[Clause]:
        """A test is numbered once its sample has another of its kind, which need not be in the report."""
        was, now = self.before[held].named_test, self.after[held].named_test
        if was == now or not all(
            each in self.before and each in self.after for each in self.of_sample[held.sample_id]
        ):
            return []
        return [Clause(f"now headed “{numbered(now)}”" if now else "no longer headed by its number")]

    def _sameness(self, held: Held) -> str:
        old, new = (side[held].assessment for side in (self.before, self.after))
        same = [line.phases for line in old.lines()] == [line.phases for line in new.lines()]
        same &= old.outcomes == new.outcomes
        return " with the same results" if same else ", with no change to what is given here"

    def _shared(self, clauses: Mapping[Held, Sequence[Clause]]) -> dict[tuple[Held, ...], list[Clause]]:
        """What is true of several tests is said once, together with whatever else is true of just those."""
        holders: dict[Clause, list[Held]] = {}
        for held, its in clauses.items():
            for clause in its:
                holders.setdefault(clause, []).append(held)
        shared: dict[tuple[Held, ...], list[Clause]] = {}
        for clause, who in holders.items():
            if len(who) >= _FEWEST_TO_SHARE:
                shared.setdefault(tuple(who), []).append(clause)
        return shared

    def _whom(self, tests: Collection[Held]) -> str:
        among = set(tests)
        if len({held.sample_id for held in among}) < _FEWEST_TO_SHARE:
            return ", ".join(dict.fromkeys(self._name(held, among) for held in tests))
        if among == set(self.kept):
            return "All samples"
        whole = {name for name, its in self.of_boring.items() if name and len(its) > 1 and its <= among}
        names = (
            f"all samples of {boring}" if boring in whole else self._name(held, among)
            for held in tests
            for boring in [self.entries[held].boring.name]
        )
        text = ", ".join(dict.fromkeys(names))
        return f"A{text[1:]}" if text.startswith("all samples of ") else text

    def _name(self, held: Held, among: Collection[Held]) -> str:
        """A sample's name is enough for all its tests, or where its only one is a moisture test."""
        name, its = sample_name(self.entries[held].sample, self.units), self.of_sample[held.sample_id]
        plain = all(each in among for each in its) if len(its) > 1 else held.test == FIRST_MOISTURE
        return name if plain else f"{name}, {held.test}"

    def _added(self) -> Iterator[str]:
        known = {held.sample_id for held in self.before}
        added: dict[tuple[str, str], dict[int, str]] = {}
        for held, entry in self.after.items():
            if held not in self.before:
                what = f"{held.test} added" if held.sample_id in known else "added"
                names = added.setdefault((entry.boring.name, what), {})
                names[held.sample_id] = sample_name(entry.sample, self.units)
        return (f"{', '.join(names.values())}: {what}." for (_, what), names in added.items())

"""How the profiles of two reports differ, in words."""

from collections.abc import Iterator, Mapping

from samples.reports.differences import differences, quoted
from samples.reports.pdf.transcript import Said
from samples.soil.wording import listed


def _moved(before: Said, after: Said) -> Said:
    """`before`, with each stratum that has only moved under its new depths."""
    were, are = ([label for label in side if label.of_stratum] for side in (before, after))
    if len(were) != len(are):
        return before
    now = {old: new for old, new in zip(were, are, strict=True) if old not in after and new not in before}
    return {now.get(label, label): texts for label, texts in before.items()}


def _of_boring(name: str, before: Said, after: Said) -> Iterator[str]:
    clauses: list[str] = []
    revised: dict[str, None] = {}
    before = _moved(before, after)
    for label, was, now in differences(before, after):
        if label.follows:
            revised[label.words] = None
        elif label not in after:  # the list of strata says that it has gone
            continue
        elif label not in before and label.of_stratum:
            clauses.append(f"{label.words} is {quoted(now)}")
        elif was and now:
            clauses.append(f"{label.words} changed from {quoted(was)} to {quoted(now)}")
        else:
            clauses.append(f"{label.words} {'added' if now else 'removed'}: {quoted(now or was)}")
    if revised:
        clauses.append(f"the {listed(list(revised))} revised")
    if clauses:
        yield f"Profile{name and f' of {name}'}: {'; '.join(clauses)}."


def profile_changes(before: Mapping[str, Said], after: Mapping[str, Said]) -> Iterator[str]:
    """Each is by boring, with the units under no name."""
    for words, side, other in (("now gives", after, before), ("no longer gives", before, after)):
        if names := [name for name in side if name and name not in other]:
            yield f"The report {words} the profile of {listed(names)}."
    for name in after:
        if name and name in before:
            yield from _of_boring(name, before[name], after[name])
    if before and after:
        yield from _of_boring("", before.get("", {}), after.get("", {}))

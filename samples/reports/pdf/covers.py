"""What opens and closes every report: whose work it is, what it rests on, and who answers for it."""

from datetime import date

from samples.reports import notes
from samples.reports.pdf import theme
from samples.reports.pdf.document import Document
from samples.reports.pdf.pen import Progress
from samples.soil import parts
from samples.soil.dossier import Dossier, Issue
from samples.soil.facts import SpecimenFacts

_BULLET = 12
_FINE = theme.BODY._replace(size=7.5)


def tested_by(specimen: SpecimenFacts) -> list[str]:
    if specimen.tested_by:
        return [specimen.tested_by]
    return [mass.by for mass in (specimen.wet, *specimen.dries) if mass and mass.by]


def tested_on(specimen: SpecimenFacts) -> date | None:
    if specimen.tested_on:
        return specimen.tested_on
    return specimen.wet.at.date() if specimen.wet and specimen.wet.at else None


def open_report(dossier: Dossier, title: str, progress: Progress | None, *, passes: int = 1) -> Document:
    """`passes` is how often the report goes through the samples."""
    drafts, approved = notes.has_drafts(dossier), any(entry.approval for entry in dossier.entries)
    all_awaited = not approved and not all(entry.no_tests for entry in dossier.entries)
    steps = passes * len(dossier.entries)
    document = Document(dossier, title, draft=drafts or all_awaited, progress=progress, steps=steps)
    samples = [entry.assessment.facts for entry in dossier.entries]
    days = [day for _, specimen in notes.weighed_here(dossier) if (day := tested_on(specimen))]
    document.fields(
        [
            ("Project", document.project),
            ("Client’s reference", dossier.project.client_reference),
            ("Client", dossier.project.client),
            ("Site", dossier.project.site),
            ("Method", notes.listed(method.name for method in notes.methods_used(dossier))),
            ("Sampled", theme.period([sample.sampled_on for sample in samples if sample.sampled_on])),
            ("Received", theme.period([sample.received_on for sample in samples if sample.received_on])),
            ("Tested", theme.period(days)),
            ("Issued" if dossier.issue else "Printed", theme.day(dossier.made_on)),
        ]
    )
    if drafts and approved:
        document.paragraph(
            f"Not yet approved: {_share_of_drafts(dossier)}. Each is marked DRAFT.", theme.ALERT
        )
    elif drafts:
        document.paragraph("None of these results has been approved. They may change.", theme.ALERT)
    if not dossier.entries:
        document.paragraph("There are no samples to report.")
    if dossier.issue and (others := notes.tests_counted(dossier.issue.unapproved)):
        document.paragraph(
            f"Not approved when this report was issued, so not in it: {others} of these borings."
        )
    if dossier.issue and dossier.issue.replaces:
        _replacement(document, dossier.issue)
    document.y += 3
    return document


def _share_of_drafts(dossier: Dossier) -> str:
    """In samples, unless some sample is printed in parts."""
    tested = [entry for entry in dossier.entries if entry.approval or notes.is_draft(entry)]
    by_test = any(entry.part_of for entry in tested)
    sizes = [max(1, len(parts.started(entry.assessment.facts))) if by_test else 1 for entry in tested]
    drafts = sum(size for entry, size in zip(tested, sizes, strict=True) if not entry.approval)
    return f"{drafts:,} of {sum(sizes):,} {'tests' if by_test else 'samples'}"


def _replacement(document: Document, issue: Issue) -> None:
    document.heading(f"This report replaces report {issue.replaces}")
    for change in issue.changes:
        document.paragraph(change, mark="•", indent=_BULLET, after=1)
    if not issue.changes:
        document.paragraph("No change to a result is listed.")


def close_report(document: Document, *, replicates: bool = True) -> None:
    dossier = document.dossier
    if assumptions := notes.assumption_notes(dossier, replicates=replicates):
        document.heading("Assumptions")
        for text in assumptions:
            document.paragraph(text, _FINE, mark=notes.ASSUMED, indent=_BULLET, after=1)
    statements = [text for text in (*notes.statements(dossier), dossier.lab.accreditation) if text]
    lines = sum(len(document.pen.type.wrap(text, _FINE, document.width - _BULLET)) for text in statements)
    signatures = _signatures(document)
    most_names = max(len(text.splitlines()) for _, text in signatures)
    # A signature by itself on a page would vouch for nothing.
    height = lines * _FINE.leading + len(statements) + 24 + most_names * theme.BODY.leading
    document.heading("Statements", keep=min(height, 300))
    for text in statements:
        document.paragraph(text, _FINE, mark="•", indent=_BULLET, after=1)
    document.y += 5
    document.pen.rule(document.left, document.y, document.right, document.y, theme.ACCENT, 0.8)
    document.y += 5
    document.fields(signatures)


def _signatures(document: Document) -> list[tuple[str, str]]:
    dossier, issue = document.dossier, document.dossier.issue
    testers = [name for _, specimen in notes.weighed_here(dossier) for name in tested_by(specimen)]
    if not testers and any(notes.weighed_here(dossier)):
        testers.append("Not recorded")
    if any(entry.assessment.reported for entry in dossier.entries):
        testers.append("another laboratory")
    approvals: dict[str, list[date]] = {}
    for entry in dossier.entries:
        if entry.approval:
            approvals.setdefault(entry.approval.by, []).append(entry.approval.on)
    checked = [f"{name}, {theme.period(days)}" for name, days in approvals.items()]
    if document.draft:
        checked.append("Drafts: not checked" if checked else "Not checked")
    return [
        ("Tested by", ", ".join(dict.fromkeys(testers))),
        ("Computed by", "labsys"),
        ("Checked by", "\n".join(checked)),
        ("Issued by", f"{issue.by}, {theme.day(dossier.made_on)}" if issue else ""),
    ]

"""What opens and closes every report: whose work it is, what it rests on, and who answers for it."""

from collections.abc import Sequence
from datetime import date

from samples.reports import notes
from samples.reports.methods import OUTSIDE
from samples.reports.pdf import theme
from samples.reports.pdf.letterhead import fitted_size
from samples.reports.pdf.methods_table import write_methods
from samples.reports.pdf.report import Report
from samples.reports.shapes import INK
from samples.soil import parts
from samples.soil.dossier import Dossier, Issue
from samples.soil.facts import SpecimenFacts

_BULLET = 12
_LABEL_WIDTH = 66
_MARK_SIZE = 96, 46
_SIGNATURE_SIZE = 130, 34
_SIGNATORY_WIDTH = 170

_Fields = Sequence[tuple[str, str]]


def tested_by(specimen: SpecimenFacts) -> list[str]:
    """Those who weighed it, each apart, unless a name was typed: that may hold a comma of its own."""
    weighers = list(dict.fromkeys(mass.by for mass in (specimen.wet, *specimen.dries) if mass and mass.by))
    return weighers if specimen.tested_by in ("", ", ".join(weighers)) else [specimen.tested_by]


def tested_on(specimen: SpecimenFacts) -> date | None:
    if specimen.tested_on:
        return specimen.tested_on
    return specimen.wet.at.date() if specimen.wet and specimen.wet.at else None


def open_report(report: Report, *, working: bool = False) -> None:
    dossier = report.dossier
    _particulars(report)
    if report.accredited:
        _accreditation(report, working=working)
    if notes.has_drafts(dossier):
        some = any(entry.approval for entry in dossier.entries)
        report.paragraph(
            f"Not yet approved: {_share_of_drafts(dossier)}. Each is marked DRAFT."
            if some
            else "None of these results has been approved. They may change.",
            theme.ALERT,
        )
    elif report.draft_joins:
        report.paragraph("Values marked DRAFT rest on another test, which is not yet approved.", theme.ALERT)
    if not dossier.entries:
        report.paragraph("There are no samples to report.")
    if issue := dossier.issue:
        if issue.replaces:
            _replacement(report, issue)
        if remarks := issue.choices.remarks.strip():
            report.heading("Remarks")
            report.paragraph(remarks, label="remarks")
    report.y += 3
    report.cover_ends = report.y


def _where_known(days: Sequence[date | None]) -> str:
    """One sample's date must not read as that of them all."""
    period = theme.period([day for day in days if day])
    return f"{period}, where recorded" if period and None in days else period


def _particulars(report: Report) -> None:
    dossier, project, top = report.dossier, report.dossier.project, report.y
    samples = [entry.assessment.facts for entry in dossier.entries]
    days = [day for _, specimen in notes.weighed_here(dossier) if (day := tested_on(specimen))]
    days += (test.stated_on for sample in samples for test in sample.tests if test.stated_on)
    client = [
        ("Client", project.client),
        (
            "Address",
            ", ".join(filter(None, (line.strip(" ,") for line in project.client_address.splitlines()))),
        ),
        ("Contact", project.client_contact),
        ("Order number", project.order_number),
        ("Client’s reference", project.client_reference),
    ]
    job = [("Project", report.project), ("Site", project.site)]
    dates = [
        ("Sampled", _where_known([sample.sampled_on for sample in samples])),
        ("Received", _where_known([sample.received_on for sample in samples])),
        ("Tested", theme.period(days)),
        ("Issued" if dossier.issue else "Printed", theme.day(dossier.made_on)),
    ]
    for label, text in (*client, *job):
        report.say("client’s address" if label == "Address" else label.lower(), text)
    for label, text in dates:
        with report.following(f"dates {label.lower()}"):
            report.say("", text and f"{label} {text}")
    # With little to say of the client, the project joins it, so that neither side is left empty.
    left, right = (
        (client, job + dates) if sum(bool(text) for _, text in client) > 2 else (client + job, dates)
    )
    half = report.width / 2
    bottom = max(
        _listing(report, left, report.left, top, half - 12),
        _listing(report, right, report.left + half, top, half),
    )
    report.y = bottom + 4


def _listing(report: Report, fields: _Fields, x: float, y: float, width: float) -> float:
    """Values beside their captions. Returns the y below them."""
    pen = report.pen
    for label, text in fields:
        if text:
            style = theme.STRONG if label in ("Client", "Project") else theme.BODY
            pen.lines(x, y + 0.9, [label], theme.CAPTION)
            lines = pen.type.wrap(text, style, width - _LABEL_WIDTH)
            y = pen.lines(x + _LABEL_WIDTH, y, lines, style) + 2
    return y


def _accreditation(report: Report, *, working: bool) -> None:
    pen, lab = report.pen, report.dossier.lab
    mark = report.picture("accreditation mark", lab.mark)
    across, down = fitted_size(mark, *_MARK_SIZE) if mark else (0, 0)
    x = report.left + (across + 10 if mark else 0)
    also = ", and the working," if working else ""
    limit = f"Any results marked {OUTSIDE} or {notes.ASSUMED}{also} are outside the accreditation."
    report.say("statement of accreditation", lab.accreditation)
    wording = (
        ", ".join(lab.accreditation.splitlines()) if lab.accreditation.count("\n") > 8 else lab.accreditation
    )
    lines = [*pen.type.wrap(wording, theme.BODY, report.right - x), limit]
    height = max(down, len(lines) * theme.BODY.leading)
    pen.rule(report.left, report.y, report.right, report.y)
    top = report.y + 5
    if mark:
        pen.picture(mark, report.left, top, across, down)
    pen.lines(x, top + (height - len(lines) * theme.BODY.leading) / 2, lines, theme.BODY)
    report.y = top + height + 5
    pen.rule(report.left, report.y, report.right, report.y)
    report.y += 2


def _share_of_drafts(dossier: Dossier) -> str:
    """In samples, unless some sample is printed in parts."""
    tested = [entry for entry in dossier.entries if entry.approval or notes.is_draft(entry)]
    by_test = any(entry.part_of for entry in tested)
    sizes = [max(1, len(parts.started(entry.assessment.facts))) if by_test else 1 for entry in tested]
    drafts = sum(size for entry, size in zip(tested, sizes, strict=True) if not entry.approval)
    return f"{drafts:,} of {sum(sizes):,} {'tests' if by_test else 'samples'}"


def _replacement(report: Report, issue: Issue) -> None:
    report.heading(f"This report replaces report {issue.replaces}")
    for change in issue.changes:
        report.paragraph(change, mark="•", indent=_BULLET, after=1)


def close_report(report: Report, *, replicates: bool = True, working: bool = False) -> None:
    """`replicates` is whether their own results are printed. The `working` has every result."""
    dossier, names = report.dossier, None if working else report.quantities
    write_methods(report, density=working or report.prints_density)
    if assumptions := notes.assumption_notes(report.plain, replicates=replicates, names=names):
        report.heading("Assumptions")
        with report.following("list of assumptions"):
            for text in assumptions:
                report.paragraph(text, theme.FINE, mark=notes.ASSUMED, indent=_BULLET, after=1)
    text = " ".join(notes.general_statements(dossier, report.plain))
    signatures = _Signatures(report)
    # A signature by itself on a page would vouch for nothing.
    lines = report.pen.type.wrap(f"{report.voided}\n{text}".strip(), theme.FINE, report.width)
    report.heading("Notes", keep=len(lines) * theme.FINE.leading + signatures.height + 12)
    if report.voided:
        with report.following("note on voided specimens"):
            report.paragraph(report.voided, theme.FINE)
    with report.following("notes"):
        report.paragraph(text, theme.FINE)
    signatures.write()


class _Signatures:
    """Who tested and checked on the left, and the signatory on the right."""

    def __init__(self, report: Report) -> None:
        self.report, self.issue, wrap = report, report.dossier.issue, report.pen.type.wrap
        self.step = (report.width - _SIGNATORY_WIDTH) / 2
        self.people = [(label, text) for label, text in _people(report) if text]
        self.picture = report.picture("signature", self.issue.signature) if self.issue else None
        self.size = fitted_size(self.picture, *_SIGNATURE_SIZE) if self.picture else (0, 0)
        lines = max((len(wrap(text, theme.BODY, self.step - 10)) for _, text in self.people), default=0)
        self.height = lines * theme.BODY.leading
        if self.issue:
            self.name = wrap(self.issue.by, theme.STRONG, _SIGNATORY_WIDTH)
            below = f"{self.issue.job_title}\n{theme.day(report.dossier.made_on)}"
            self.below = wrap(below, theme.BODY, _SIGNATORY_WIDTH)
            own = self.size[1] + 4 + (len(self.name) + len(self.below)) * theme.BODY.leading
            self.height = max(self.height, own)
        self.height += theme.CAPTION.leading + 10

    def write(self) -> None:
        report, pen = self.report, self.report.pen
        report.need(self.height)
        pen.rule(report.left, report.y + 4, report.right, report.y + 4, theme.ACCENT, 0.8)
        top = report.y + 10
        for index, (label, text) in enumerate(self.people):
            x = report.left + index * self.step
            lines = pen.type.wrap(text, theme.BODY, self.step - 10)
            pen.lines(x, pen.lines(x, top, [label], theme.CAPTION), lines, theme.BODY)
            with report.following("list of testers" if label == "Tested by" else "dates of checking"):
                report.say("", f"{label} {text}")
        if self.issue:
            x = report.right - _SIGNATORY_WIDTH
            y = pen.lines(x, top, ["Issued by"], theme.CAPTION)
            if self.picture:
                pen.picture(self.picture, x, y, *self.size)
                y += self.size[1] + 4
                pen.rule(x, y - 2, report.right, y - 2, INK)
            pen.lines(x, pen.lines(x, y, self.name, theme.STRONG), self.below, theme.BODY)
            report.say("signatory", self.issue.by)
            report.say("signatory’s job title", self.issue.job_title)
        report.y += self.height


def _people(report: Report) -> _Fields:
    dossier = report.dossier
    testers = [name for _, specimen in notes.weighed_here(dossier) for name in tested_by(specimen)]
    tests = (test for entry in dossier.entries for test in entry.assessment.facts.tests)
    testers += (test.stated_by_name for test in tests if test.stated_by_name)
    if any(entry.assessment.reported for entry in dossier.entries):
        testers.append("another laboratory")
    approvals: dict[str, list[date]] = {}
    for entry in dossier.entries:
        if entry.approval:
            approvals.setdefault(entry.approval.by, []).append(entry.approval.on)
    checked = [f"{name}, {theme.period(days)}" for name, days in approvals.items()]
    if report.draft:
        checked.append("Drafts: not checked" if checked else "Not checked")
    return [("Tested by", ", ".join(dict.fromkeys(testers))), ("Checked by", "\n".join(checked))]

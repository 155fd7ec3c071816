"""Tables and their constraints. Only services write to them."""

from samples.models.audit import AuditEntry
from samples.models.contributions import Contribution, FormerName
from samples.models.equipment import (
    Balance,
    BalanceCheck,
    Calibration,
    Container,
    Mould,
    Oven,
    OvenReading,
    RegisteredTare,
)
from samples.models.imports import ColumnMapping, Import, ReportedResult, Upload
from samples.models.jobs import Job
from samples.models.lab import DensityMethod, Lab, LabFile, Method, OutcomeMethod, Signatory
from samples.models.results import Outdated, Result
from samples.models.review import (
    AcceptedTest,
    AcceptedWarning,
    Approval,
    ApprovedTest,
    ChangedReferral,
    IssuedBoring,
    IssuedJob,
    IssuedReport,
    IssuedSource,
    IssuedTest,
    ReopenedTest,
    Reopening,
    ReportLine,
    ReturnAnswer,
    ReturnNote,
)
from samples.models.site import Boring, Project, Sample
from samples.models.specimens import Drying, Receipt, Specimen, VolumeMeasurement, Weighing
from samples.models.tests import Test

__all__ = [
    "AcceptedTest",
    "AcceptedWarning",
    "Approval",
    "ApprovedTest",
    "AuditEntry",
    "Balance",
    "BalanceCheck",
    "Boring",
    "Calibration",
    "ChangedReferral",
    "ColumnMapping",
    "Container",
    "Contribution",
    "DensityMethod",
    "Drying",
    "FormerName",
    "Import",
    "IssuedBoring",
    "IssuedJob",
    "IssuedReport",
    "IssuedSource",
    "IssuedTest",
    "Job",
    "Lab",
    "LabFile",
    "Method",
    "Mould",
    "OutcomeMethod",
    "Outdated",
    "Oven",
    "OvenReading",
    "Project",
    "Receipt",
    "RegisteredTare",
    "ReopenedTest",
    "Reopening",
    "ReportLine",
    "ReportedResult",
    "Result",
    "ReturnAnswer",
    "ReturnNote",
    "Sample",
    "Signatory",
    "Specimen",
    "Test",
    "Upload",
    "VolumeMeasurement",
    "Weighing",
]

"""What the desk keeps.

A `settings` field holds keys of the case file (format 1) as JSON, so a key added there needs no
migration here. Findings are not kept: they follow from these rows.
"""

from analyzer.web.models.accounts import Invitation, SignInAttempt, UploadToken, User
from analyzer.web.models.cases import Attachment, Case, Drive, Equipment, Upload
from analyzer.web.models.exchange import Certificate, Incoming, Letter, Paper, RegisterEntry
from analyzer.web.models.filings import Filing, FilingStep
from analyzer.web.models.kept import KeptFile
from analyzer.web.models.transfers import Transfer
from analyzer.web.models.work import AuditEntry, Job

__all__ = [
    "Attachment",
    "AuditEntry",
    "Case",
    "Certificate",
    "Drive",
    "Equipment",
    "Filing",
    "FilingStep",
    "Incoming",
    "Invitation",
    "Job",
    "KeptFile",
    "Letter",
    "Paper",
    "RegisterEntry",
    "SignInAttempt",
    "Transfer",
    "Upload",
    "UploadToken",
    "User",
]

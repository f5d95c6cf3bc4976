"""Filed complaints."""

from typing import ClassVar

from django.db import models
from django.db.models import PROTECT

from analyzer.web.models.accounts import User
from analyzer.web.models.cases import Case
from analyzer.web.models.kept import KeptFile, WrittenOnce


class Filing(WrittenOnce):
    """A report and all that it rests on, frozen. Revisions of one case share year and number."""

    case = models.ForeignKey(Case, PROTECT, related_name="filings")
    case_version = models.PositiveIntegerField()
    year = models.PositiveIntegerField()
    """Of its series of numbers. The practice series has none: 0."""
    number = models.PositiveIntegerField()
    revision = models.PositiveIntegerField()
    practice = models.BooleanField(default=False)
    """Its case is made up. Release 0.1.0 gave such a filing a real number, which it keeps."""
    reference = models.CharField(max_length=100, unique=True)
    own_reference = models.CharField(max_length=100, blank=True)
    """The administration's file number, if it gave one."""
    filed_by = models.ForeignKey(User, PROTECT, related_name="+")
    filed = models.DateTimeField()
    sender = models.EmailField()
    recipient = models.EmailField()
    software = models.CharField(max_length=40)
    complaint_supported = models.BooleanField()
    headline = models.JSONField()
    warnings = models.JSONField(default=list)
    """For whoever sends it."""
    acknowledged = models.JSONField(default=list)
    """What `filed_by` acknowledged before filing, in the words that were shown."""
    inputs = models.JSONField()
    """The SHA-256 of each file of the case folder, by its path there."""
    report = models.ForeignKey(KeptFile, PROTECT, related_name="+")
    findings = models.ForeignKey(KeptFile, PROTECT, related_name="+")
    table = models.ForeignKey(KeptFile, PROTECT, related_name="+")
    """The findings as JSON, and as CSV."""
    bundle = models.ForeignKey(KeptFile, PROTECT, related_name="+")
    letter = models.ForeignKey(KeptFile, PROTECT, related_name="+")

    class Meta:
        ordering = ("-id",)
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["year", "number", "revision"], name="one_number"),
            models.UniqueConstraint(fields=["case", "case_version"], name="one_filing_a_version"),
        ]


class FilingStep(models.Model):
    class Step(models.TextChoices):
        SENT = "sent"
        ACKNOWLEDGED = "acknowledged"
        RESOLVED = "resolved"

    filing = models.ForeignKey(Filing, PROTECT, related_name="steps")
    step = models.CharField(max_length=20, choices=Step)
    date = models.DateField()
    note = models.TextField(blank=True)

    class Meta:
        ordering = ("date", "id")
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["filing", "step"], name="each_step_once")
        ]

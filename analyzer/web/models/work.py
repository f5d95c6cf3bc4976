"""What the desk owes, and what was done on it."""

from django.db import models
from django.db.models import CASCADE, PROTECT
from django.utils import timezone

from analyzer.web.models.cases import Case, Drive
from analyzer.web.models.kept import WrittenOnce


class Job(models.Model):
    """Work that is owed. The row goes in the transaction that keeps the work's result."""

    class Kind(models.TextChoices):
        READ = "read"
        FILE = "file"
        ANALYSE = "analyse"
        PREVIEW = "preview"
        REQUEST = "request"
        CLOSE = "close"
        EXAMINE = "examine"
        CHECK = "check"
        REPLY = "reply"

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        FAILED = "failed"

    kind = models.CharField(max_length=20, choices=Kind)
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    case = models.ForeignKey(Case, PROTECT, related_name="jobs")
    drive = models.ForeignKey(Drive, CASCADE, null=True, related_name="jobs")
    subject = models.PositiveBigIntegerField(default=0)
    """The id of the paper to examine, or of what came in and is to be checked or replied to."""
    order = models.JSONField(default=dict)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ("id",)


class AuditEntry(WrittenOnce):
    time = models.DateTimeField(default=timezone.now)
    who = models.CharField(max_length=100)
    address = models.CharField(max_length=64, blank=True)
    action = models.CharField(max_length=100)
    detail = models.TextField(blank=True)
    case = models.ForeignKey(Case, PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ("-id",)

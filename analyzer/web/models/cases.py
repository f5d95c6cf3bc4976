"""Cases, and their drives."""

from typing import Any, ClassVar

from django.db import models
from django.db.models import CASCADE, PROTECT
from django.utils import timezone

from analyzer.web.models.accounts import User
from analyzer.web.models.kept import KeptFile


class Equipment(models.Model):
    name = models.CharField(max_length=200, unique=True)
    settings = models.JSONField(default=dict)
    """Keys of a drive. Its `timezone` is only for the logs that have none."""
    tables = models.JSONField(default=dict)
    """For each key that is a calibration table, its `name` and `sha256`."""
    retired = models.BooleanField(default=False)

    class Meta:
        ordering = ("retired", "name")

    def __str__(self) -> str:
        return self.name


class Case(models.Model):
    title = models.CharField(max_length=200)
    settings = models.JSONField(default=dict)
    """The case file but for its drives and the names of its attachments."""
    version = models.PositiveIntegerField(default=0)
    """Goes up with every change to what the findings or the report rest on."""
    closed = models.BooleanField(default=False)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("closed", "-id")

    def __str__(self) -> str:
        return self.title


class Attachment(models.Model):
    """A file of a case that belongs to no drive."""

    case = models.ForeignKey(Case, PROTECT, related_name="attachments")
    role = models.CharField(max_length=40)
    name = models.CharField(max_length=400)
    """Its path in the case folder."""
    file = models.ForeignKey(KeptFile, PROTECT, related_name="+")

    class Meta:
        ordering = ("role", "name")
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["case", "name"], name="one_attachment_a_name")
        ]


class Drive(models.Model):
    """One upload. It enters its case once it is `READY`."""

    class State(models.TextChoices):
        READING = "reading", "Being read"
        QUESTION = "question", "Needs an answer"
        UNREADABLE = "unreadable", "Cannot be used"
        READY = "ready", "Read"

    case = models.ForeignKey(Case, PROTECT, related_name="drives")
    name = models.CharField(max_length=200)
    uploaded_by = models.ForeignKey(User, PROTECT, null=True, related_name="+")
    uploaded = models.DateTimeField(default=timezone.now)
    equipment_name = models.CharField(max_length=200)
    settings = models.JSONField(default=dict)
    tables = models.JSONField(default=dict)
    equipment_zone = models.CharField(max_length=200, blank=True)
    """These four are a copy of the equipment as it was on the day."""
    given_zone = models.CharField(max_length=200, blank=True)
    """Named with the upload. It, or else the equipment's, serves the logs that have no zone."""
    state = models.CharField(max_length=20, choices=State, default=State.READING)
    problem = models.JSONField(default=dict)
    """Why it is not ready: `message`, `setting`, `choices`, and the id of the `upload`."""
    exclude = models.TextField(blank=True)
    """The reason, which the report prints."""

    class Meta:
        ordering = ("id",)

    @property
    def is_evidence(self) -> bool:
        return bool(self.exclude) or self.uploads.filter(accepted=True).exists()

    @property
    def has_several_logs(self) -> bool:
        return self.uploads.filter(is_track=False).count() > 1

    @property
    def shown(self) -> list[Any]:
        """What its page's buttons act on."""
        return [self.exclude, list(self.uploads.values_list("id", "settings"))]

    @property
    def is_in_case(self) -> bool:
        return self.state == self.State.READY or bool(self.exclude)


class Upload(models.Model):
    """A log or a track of a drive."""

    class ZoneFrom(models.TextChoices):
        EQUIPMENT = "equipment"
        UPLOAD = "upload"

    drive = models.ForeignKey(Drive, CASCADE, related_name="uploads")
    file = models.ForeignKey(KeptFile, PROTECT, related_name="+")
    original_name = models.CharField(max_length=255)
    name = models.CharField(max_length=400)
    """Its path in the case folder."""
    is_track = models.BooleanField(default=False)
    settings = models.JSONField(default=dict)
    """Keys of a drive that hold for this log alone: the answers, and its own `exclude`."""
    zone_from = models.CharField(max_length=20, choices=ZoneFrom, blank=True)
    """Whence the `timezone` among them came, if nobody was asked."""
    understood = models.JSONField(default=dict)
    accepted = models.BooleanField(default=False)
    """It has entered the case, so it can be excluded but no longer withdrawn."""

    class Meta:
        ordering = ("id",)

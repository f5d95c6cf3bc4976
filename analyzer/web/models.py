"""What the desk keeps.

A `settings` field holds keys of the case file (format 1) as JSON, so a key added there needs no
migration here. Findings are not kept: they follow from these rows.
"""

from pathlib import Path
from typing import Any, ClassVar

from django.conf import settings as django_settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models import CASCADE, PROTECT, SET_NULL
from django.utils import timezone


class User(AbstractBaseUser):
    class Role(models.TextChoices):
        FIELD = "field", "Field team"
        ADMINISTRATOR = "administrator", "Administrator"

    username = models.CharField(max_length=64, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(max_length=200, blank=True)
    role = models.CharField(max_length=20, choices=Role, default=Role.FIELD)
    is_active = models.BooleanField(default=True)

    USERNAME_FIELD = "username"
    objects = BaseUserManager()

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def is_administrator(self) -> bool:
        return self.role == self.Role.ADMINISTRATOR


class Invitation(models.Model):
    """A one-time link that sets a password. With no user, it makes the first administrator."""

    token_sha256 = models.CharField(max_length=64, unique=True)
    user = models.ForeignKey(User, CASCADE, null=True)
    expires = models.DateTimeField()


class SignInAttempt(models.Model):
    """A recent attempt that has not succeeded."""

    username = models.CharField(max_length=64)
    address = models.CharField(max_length=64)
    time = models.DateTimeField(default=timezone.now, db_index=True)


class WrittenOnce(models.Model):
    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"a {self._meta.verbose_name} is never changed")
        super().save(**options)

    def delete(self, **options: Any) -> None:
        raise TypeError(f"a {self._meta.verbose_name} is never deleted")


class KeptFile(models.Model):
    """A file of the store. A backup holds exactly these."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    size_bytes = models.BigIntegerField()

    @property
    def path(self) -> Path:
        return django_settings.DATA.store.path(self.sha256)


class Equipment(models.Model):
    name = models.CharField(max_length=200, unique=True)
    settings = models.JSONField(default=dict)
    """Keys of a drive."""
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
    """These three are a copy of the equipment as it was on the day."""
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

    drive = models.ForeignKey(Drive, CASCADE, related_name="uploads")
    file = models.ForeignKey(KeptFile, PROTECT, related_name="+")
    original_name = models.CharField(max_length=255)
    name = models.CharField(max_length=400)
    """Its path in the case folder."""
    is_track = models.BooleanField(default=False)
    settings = models.JSONField(default=dict)
    """Keys of a drive that hold for this log alone: the answers, and its own `exclude`."""
    understood = models.JSONField(default=dict)
    accepted = models.BooleanField(default=False)
    """It has entered the case, so it can be excluded but no longer withdrawn."""

    class Meta:
        ordering = ("id",)


class RegisterEntry(models.Model):
    """A coordination request or an operator arrangement. It holds in every case."""

    class Status(models.TextChoices):
        REQUESTED = "requested", "Request, not yet answered"
        COORDINATED = "coordinated", "Request, agreed"
        REFUSED = "refused", "Request, refused"
        ARRANGEMENT = "arrangement", "Approved operator arrangement"

    class Direction(models.TextChoices):
        SENT = "sent", "We asked"
        RECEIVED = "received", "They asked"

    station = models.CharField(max_length=200)
    party = models.CharField(max_length=40)
    direction = models.CharField(max_length=20, choices=Direction, blank=True, default="")
    status = models.CharField(max_length=20, choices=Status)
    asked_dbuv_m = models.FloatField(null=True, blank=True)
    """What silence grants, and a reply that names no level."""
    agreed_dbuv_m = models.FloatField(null=True, blank=True)
    request_received = models.DateField(null=True, blank=True)
    reminder_sent = models.DateField(null=True, blank=True)
    replied = models.DateField(null=True, blank=True)
    """The day of the first reply."""
    valid_from = models.DateField(null=True, blank=True)
    valid_until = models.DateField(null=True, blank=True)
    note = models.TextField(blank=True, max_length=2000)
    letter = models.ForeignKey("Letter", SET_NULL, null=True, related_name="entries")
    incoming = models.ManyToManyField("Incoming", related_name="entries")
    """The request, if it went through this desk. Theirs may be taken into several cases."""

    class Meta:
        ordering = ("-id",)


class Filing(WrittenOnce):
    """A report and all that it rests on, frozen. Revisions of one case share year and number."""

    case = models.ForeignKey(Case, PROTECT, related_name="filings")
    case_version = models.PositiveIntegerField()
    year = models.PositiveIntegerField()
    number = models.PositiveIntegerField()
    revision = models.PositiveIntegerField()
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


class Certificate(models.Model):
    """It vouches for one party's signatures. The desk holds no private key."""

    party = models.CharField(max_length=40)
    name = models.CharField(max_length=400)
    sha256 = models.CharField(max_length=64)
    valid_until = models.DateField()
    pem = models.TextField()

    class Meta:
        ordering = ("party", "id")
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["party", "sha256"], name="one_certificate_a_party")
        ]


class Incoming(models.Model):
    """The other side's complaint or request. What it comes to is not kept: it follows from this."""

    class Kind(models.TextChoices):
        COMPLAINT = "complaint"
        REQUEST = "request", "Request for coordination"

    case = models.ForeignKey(Case, PROTECT, related_name="incoming")
    """The one that has our own stations and terrain."""
    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=255)
    """Of the bundle or the station list."""
    files = models.JSONField()
    """The SHA-256 of that and of all that came with it, by name."""
    received = models.DateField()
    taken_by = models.ForeignKey(User, PROTECT, related_name="+")
    basis = models.JSONField()
    """What it is checked against: a `snapshot` of the case, the `day`, the `trusted` certificates,
    and for a complaint `margin_db` and the stations `known` to be a source."""
    checks = models.PositiveIntegerField(default=1)
    """Goes up with each new basis."""
    chosen = models.JSONField(default=dict)
    """The settings to announce for a station, by its id, where they are not the recommended."""
    registered = models.BooleanField(default=False)
    """A request's stations have been entered in the register since its check was asked for."""

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, received {self.received}"


class Letter(models.Model):
    """What the desk has written for the other side, but for a filing. Only `sent` ever changes."""

    class Kind(models.TextChoices):
        REPLY = "reply", "Reply to a complaint"
        REQUEST = "request", "Request for coordination"
        DECISION = "decision", "Reply to a request"
        CLOSING = "closing", "Closing report"

    case = models.ForeignKey(Case, PROTECT, related_name="letters")
    case_version = models.PositiveIntegerField(null=True)
    """Where it states what follows from the case."""
    kind = models.CharField(max_length=20, choices=Kind)
    incoming = models.ForeignKey(Incoming, PROTECT, null=True, related_name="letters")
    reference = models.CharField(max_length=200, blank=True)
    written_by = models.ForeignKey(User, PROTECT, related_name="+")
    written = models.DateTimeField(default=timezone.now)
    sender = models.EmailField()
    recipient = models.EmailField()
    headline = models.JSONField()
    warnings = models.JSONField(default=list)
    files = models.JSONField()
    """The SHA-256 of each, by name."""
    stations = models.JSONField(default=list)
    """For the register, once it is sent: `station`, `party`, `status` and the level."""
    sent = models.DateField(null=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.reference}".strip()


class Paper(models.Model):
    """A signed copy of what we send, or a file that the other side sent with a letter."""

    class Kind(models.TextChoices):
        SIGNED = "signed", "Our signed copy"
        RETURNED = "returned", "From the other side"

    case = models.ForeignKey(Case, PROTECT, related_name="+")
    filing = models.ForeignKey(Filing, PROTECT, null=True, related_name="papers")
    letter = models.ForeignKey(Letter, PROTECT, null=True, related_name="papers")
    incoming = models.ForeignKey(Incoming, PROTECT, null=True, related_name="papers")
    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=255)
    file = models.ForeignKey(KeptFile, PROTECT, related_name="+")
    original = models.ForeignKey(KeptFile, PROTECT, null=True, related_name="+")
    """What a signed copy must be a copy of."""
    added = models.DateTimeField(default=timezone.now)
    sound = models.BooleanField(null=True)
    """Whether its signature holds. None if it has none, or has not been checked."""
    vouched = models.BooleanField(default=False)
    verdict = models.TextField(blank=True)

    class Meta:
        ordering = ("id",)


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

"""What passes between the administrations."""

from typing import ClassVar

from django.db import models
from django.db.models import PROTECT, SET_NULL
from django.utils import timezone

from analyzer.web.models.accounts import User
from analyzer.web.models.cases import Case
from analyzer.web.models.filings import Filing
from analyzer.web.models.kept import KeptFile


class _RealEntries(models.Manager):
    def get_queryset(self) -> models.QuerySet:
        return super().get_queryset().filter(practice=False)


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
    practice = models.BooleanField(default=False)
    """A made-up request. Its clock runs, and no finding rests on it."""
    letter = models.ForeignKey("Letter", SET_NULL, null=True, related_name="entries")
    incoming = models.ManyToManyField("Incoming", related_name="entries")
    """The request, if it went through this desk. Theirs may be taken into several cases."""

    with_practice = models.Manager()
    objects = _RealEntries()
    """Without the practice entries, so that none reaches a case by oversight."""

    class Meta:
        ordering = ("-id",)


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

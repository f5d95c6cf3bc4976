"""Uploads that are under way."""

from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import models
from django.db.models import CASCADE, SET_NULL
from django.utils import timezone

from analyzer.web.models.accounts import User
from analyzer.web.models.cases import Case, Drive, Equipment


class Transfer(models.Model):
    """Files that arrive piece by piece. Once `finished`, it only remembers what became of them."""

    LIFE = timedelta(days=7)
    """From the last piece."""

    id = models.CharField(max_length=32, primary_key=True)
    user = models.ForeignKey(User, CASCADE, related_name="transfers")
    case = models.ForeignKey(Case, CASCADE, related_name="+")
    equipment = models.ForeignKey(Equipment, CASCADE, null=True, related_name="+")
    """Of a new drive. With none, the files join `drive`."""
    drive = models.ForeignKey(Drive, SET_NULL, null=True, related_name="+")
    name = models.CharField(max_length=200, blank=True)
    zone = models.CharField(max_length=200, blank=True)
    files = models.JSONField(default=list)
    """The `name`, `size` and `sha256` of each."""
    acknowledged = models.JSONField(default=dict)
    """How many bytes of each file, by its SHA-256."""
    touched = models.DateTimeField(default=timezone.now)
    finished = models.BooleanField(default=False)
    notices = models.JSONField(default=list)

    class Meta:
        ordering = ("touched",)

    @property
    def folder(self) -> Path:
        return settings.DATA.transfers / self.id

    @property
    def expires(self) -> datetime:
        return self.touched + self.LIFE

    @property
    def sizes(self) -> dict[str, int]:
        return {file["sha256"]: file["size"] for file in self.files}

    def offset(self, sha256: str) -> int:
        """Where the file goes on. A restored desk has the row, and none of the bytes."""
        if self.finished:
            return self.sizes[sha256]
        try:
            return min(self.acknowledged.get(sha256, 0), (self.folder / sha256).stat().st_size)
        except FileNotFoundError:
            return 0

    @property
    def percent(self) -> int:
        return 100 * sum(map(self.offset, self.sizes)) // sum(self.sizes.values())

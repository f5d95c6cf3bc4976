"""Files, and rows that never change."""

from pathlib import Path
from typing import Any

from django.conf import settings as django_settings
from django.db import models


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

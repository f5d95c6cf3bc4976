"""Who may use the desk."""

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models import CASCADE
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


class UploadToken(models.Model):
    """Lets a program upload in a user's name, and do nothing else. Only its hash is kept."""

    user = models.ForeignKey(User, CASCADE, related_name="tokens")
    label = models.CharField(max_length=100)
    token_sha256 = models.CharField(max_length=64, unique=True)
    made = models.DateTimeField(default=timezone.now)
    last_used = models.DateTimeField(null=True)
    revoked = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"token {self.id}, “{self.label}”"

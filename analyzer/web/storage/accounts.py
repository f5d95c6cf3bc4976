"""One-time links, and the limit on guessing passwords."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from analyzer.errors import InputError
from analyzer.web.models import Invitation, SignInAttempt, User
from analyzer.web.storage import audit

LINK_LIFE = timedelta(days=3)
ATTEMPT_WINDOW = timedelta(minutes=15)
MAX_ATTEMPTS = 5
"""In the window, for one name from one address."""
MAX_SPREAD_ATTEMPTS = 30
"""For one name from anywhere, and for one address under any names."""


def administrators() -> QuerySet:
    return User.objects.filter(role=User.Role.ADMINISTRATOR, is_active=True)


@transaction.atomic
def new_link(user: User | None) -> str:
    """The path of a link that sets this user's password. Their earlier link stops working."""
    token = secrets.token_urlsafe(32)
    Invitation.objects.filter(user=user).delete()
    Invitation.objects.create(
        token_sha256=hashed(token), user=user, expires=timezone.now() + LINK_LIFE
    )
    return reverse("welcome", args=[token])


def first_link() -> str | None:
    """While the desk has no administrator, the path of the link that makes one."""
    return None if administrators().exists() else new_link(None)


def find_invitation(token: str) -> Invitation | None:
    found = Invitation.objects.filter(token_sha256=hashed(token), expires__gt=timezone.now())
    invitation = found.first()
    if invitation is None:
        return None
    usable = invitation.user.is_active if invitation.user else not administrators().exists()
    return invitation if usable else None


def active_user(username: str) -> User:
    """The one that is named on the command line."""
    user = User.objects.filter(username=username.lower(), is_active=True).first()
    if user is None:
        names = ", ".join(administrators().values_list("username", flat=True))
        raise InputError(
            f"No active user is called {username}. "
            + (
                f"The administrators are: {names}."
                if names
                else "Make the first one with the link that `borderfield serve` prints."
            )
        )
    return user


@transaction.atomic
def recovery_link(username: str) -> str:
    """For whoever can reach the data folder: a way back in for a user who is locked out."""
    user = active_user(username)
    audit.record("command line", "made a password link", user.username)
    return new_link(user)


@transaction.atomic
def admit_attempt(username: str, address: str) -> bool:
    """Count an attempt before the password is checked, so that parallel ones count too."""
    SignInAttempt.objects.filter(time__lt=timezone.now() - ATTEMPT_WINDOW).delete()
    for_name = SignInAttempt.objects.filter(username=username)
    from_address = SignInAttempt.objects.filter(address=address)
    if (for_name & from_address).count() >= MAX_ATTEMPTS:
        return False
    if max(for_name.count(), from_address.count()) >= MAX_SPREAD_ATTEMPTS:
        return False
    SignInAttempt.objects.create(username=username, address=address)
    return True


def forget_attempts(username: str) -> None:
    SignInAttempt.objects.filter(username=username).delete()


def hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()

"""Signing in and out, passwords, and users."""

from django.conf import settings
from django.contrib import auth
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from analyzer.web.models import Invitation, User
from analyzer.web.pages.forms.accounts import (
    ChangePasswordForm,
    FirstAdministratorForm,
    NewPasswordForm,
    SignInForm,
    UserForm,
)
from analyzer.web.pages.views.common import done, mention_others, posted, show
from analyzer.web.storage import accounts, audit, tokens

_WAIT_MINUTES = int(accounts.ATTEMPT_WINDOW.total_seconds() // 60)
_TOO_MANY = f"Too many attempts. Wait {_WAIT_MINUTES} minutes, or ask an administrator for a link."


def sign_in(request: HttpRequest) -> HttpResponse:
    form = SignInForm(posted(request))
    if form.is_valid():
        name, address = form.cleaned_data["username"], audit.address_of(request)
        if not accounts.admit_attempt(name, address):
            form.add_error(None, _TOO_MANY)
            response = show(request, "sign_in", form=form, status=429)
            response["Retry-After"] = _WAIT_MINUTES * 60
            return response
        if user := auth.authenticate(request, **form.cleaned_data):
            _admit(request, user, "signed in")
            target = request.GET.get("next", "")
            is_ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, None)
            return redirect(target if is_ours else "cases")
        # A name that is no user's may be a password typed in the wrong box.
        who = name if User.objects.filter(username=name).exists() else "unknown name"
        audit.record(who, "failed to sign in", f"from {address}")
        form.add_error(None, "The name or the password is wrong.")
    return show(request, "sign_in", form=form, is_new=not accounts.administrators().exists())


def _admit(request: HttpRequest, user: User, action: str) -> None:
    accounts.forget_attempts(user.username)
    request.session.clear_expired()
    auth.login(request, user)
    audit.record(request, action)


def sign_out(request: HttpRequest) -> HttpResponse:
    audit.record(request, "signed out")
    auth.logout(request)
    return redirect("sign-in")


def welcome(request: HttpRequest, token: str) -> HttpResponse:
    if invitation := accounts.find_invitation(token):
        user = invitation.user or User(role=User.Role.ADMINISTRATOR)
        form = (NewPasswordForm if user.pk else FirstAdministratorForm)(posted(request), user)
        if not form.is_valid():
            return show(request, "welcome", form=form, invited=invitation.user)
        user.set_password(form.cleaned_data["password"])
        with transaction.atomic():
            if accounts.find_invitation(token):  # still, now that nobody else can use it
                action = "set a password" if user.pk else "became the first administrator"
                invitation.delete()
                user.save(update_fields=["password"] if user.pk else None)
                _admit(request, user, action)
                return done(request, "Your password is set.", "cases")
    return redirect(reverse("sign-in", query={"spent": 1}))


def change_password(request: HttpRequest) -> HttpResponse:
    user = request.user
    form = ChangePasswordForm(posted(request), user)
    if form.is_valid():
        if not accounts.admit_attempt(user.username, audit.address_of(request)):
            form.add_error(None, _TOO_MANY)
        elif not user.check_password(form.cleaned_data["old"]):
            form.add_error("old", "That is not your password.")
        else:
            user.set_password(form.cleaned_data["password"])
            with transaction.atomic():
                user.save(update_fields=["password"])
                Invitation.objects.filter(user=user).delete()
                accounts.forget_attempts(user.username)
                audit.record(request, "changed their password")
            auth.update_session_auth_hash(request, user)
            return done(request, "Your password is changed.", "cases")
    return show(request, "form", form=form, title="Change your password")


def users(request: HttpRequest) -> HttpResponse:
    return show(request, "users", users=User.objects.order_by("-is_active", "username"))


@transaction.atomic
def edit_user(request: HttpRequest, user_id: int | None = None) -> HttpResponse:
    user = User() if user_id is None else get_object_or_404(User, pk=user_id)
    form = UserForm(posted(request), user)
    if not form.is_valid():
        return show(request, "user", form=form, person=User.objects.filter(pk=user_id).first())
    if user_id is None:
        user.set_unusable_password()
    user.save()
    changes = audit.differences(form.initial, form.cleaned_data)
    if user_id is None:
        audit.record(request, "added a user", f"{user.username}, {user.role}")
        return password_link(request, user.pk)
    if not user.is_active:
        Invitation.objects.filter(user=user).delete()
        tokens.revoke(request, user.tokens.all())
    mention_others(request, form)
    audit.record(request, "changed a user", f"{user.username}: {changes}")
    return done(request, f"{user} is saved.", "users" if request.user != user else "cases")


@transaction.atomic
def password_link(request: HttpRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    path = accounts.new_link(user)
    audit.record(request, "made a password link", user.username)
    hosting = settings.HOSTING
    link = hosting.url + path if hosting.public_url else request.build_absolute_uri(path)
    return show(request, "link", person=user, link=link, days=accounts.LINK_LIFE.days)

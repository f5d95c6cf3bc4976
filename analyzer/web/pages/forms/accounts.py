"""Signing in, users and passwords."""

from typing import Any, ClassVar

from django import forms
from django.contrib.auth import password_validation

from analyzer.web.models import User
from analyzer.web.pages.forms.base import Form, Grouped
from analyzer.web.pages.forms.edits import GuardedEdit
from analyzer.web.storage.accounts import administrators

_NAME_BOX = {"autocomplete": "username", "autocapitalize": "none", "spellcheck": "false"}


class UsernameField(forms.CharField):
    """In lower case, since phones like to start with a capital."""

    def __init__(self, **options: Any) -> None:
        box = forms.TextInput(_NAME_BOX)
        super().__init__(label="User name", max_length=64, widget=box, **options)

    def to_python(self, value: Any) -> str:
        return User.normalize_username(super().to_python(value)[:200]).lower()


def _password_field(label: str, autocomplete: str, hint: str = "") -> forms.CharField:
    box = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=box, help_text=hint)


class SignInForm(Form):
    username = UsernameField()
    password = _password_field("Password", "current-password")


class NewPasswordForm(Form):
    password = _password_field("New password", "new-password", "At least 12 characters.")
    again = _password_field("The same again", "new-password")

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.user = user

    def clean(self) -> None:
        if password := self.cleaned_data.get("password"):
            try:
                password_validation.validate_password(password, self.user)
            except forms.ValidationError as error:
                self.add_error("password", error)
            if password != self.cleaned_data.get("again", password):
                self.add_error("again", "The two passwords differ.")


class ChangePasswordForm(NewPasswordForm):
    old = _password_field("Present password", "current-password")
    field_order = ("old",)


class FirstAdministratorForm(NewPasswordForm):
    username = UsernameField(validators=User._meta.get_field("username").validators)
    name = forms.CharField(label="Full name", max_length=200, required=False)
    field_order = ("username", "name")

    def clean(self) -> None:
        self.user.username = self.cleaned_data.get("username", "")
        self.user.name = self.cleaned_data.get("name", "")
        if User.objects.filter(username=self.user.username).exists():
            self.add_error("username", "That name is taken.")
        super().clean()


class TokenForm(Form):
    label = forms.CharField(max_length=100, help_text="Where it will be used, such as Car 1.")


class UserForm(GuardedEdit, Grouped, forms.ModelForm):
    username = UsernameField()

    class Meta:
        model = User
        fields = ("username", "name", "role", "is_active")
        labels: ClassVar = {"name": "Full name", "is_active": "May sign in"}
        help_texts: ClassVar = {
            "role": "Field teams upload drives. Administrators also exclude, file and manage users."
        }

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data, instance=user)
        # The audit log knows a user by this name for ever.
        self.fields["username"].disabled = user.pk is not None
        if user.pk:
            self.guard()

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        stays = data.get("is_active") and data.get("role") == User.Role.ADMINISTRATOR
        if not stays and not administrators().exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError("The desk needs an administrator. Appoint another first.")

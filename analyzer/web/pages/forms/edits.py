"""A page that has stood open must not undo what someone else has saved meanwhile.

Each such page sends back, as `seen`, the values that it was shown with. A field that its user left
alone keeps its present value. One that both have changed is refused once, with the other's value.
"""

import hashlib
import json
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from django import forms


def stamp(*facts: Any) -> str:
    """Stands for what a page showed, where that is no field."""
    text = json.dumps(facts, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


class GuardedEdit(forms.BaseForm):
    """Mixed into a form that edits what is stored. Bind it in the transaction that saves it."""

    data: Any
    seen = ""
    kept: tuple[str, ...] = ()
    """The labels of the fields in which another's change was kept."""
    left_alone: Collection[str] = ()
    """The names of those fields, and of the `held` ones. `clean` may consult it."""

    _present: dict[str, str]
    _held: dict[str, tuple[str, str]]

    def guard(
        self, held: dict[str, tuple[str, str]] | None = None, *, fresh: Collection[str] = ()
    ) -> None:
        """Call this once the fields are complete.

        `held` is for the fields that show no value, yet replace something when they are filled in:
        a `stamp` of that thing, and a few words for it. `fresh` fields show nothing stored.
        """
        self._held = held or {}
        self._present = {
            name: as_text(field, self.get_initial_for_field(field, name))
            for name, field in self.fields.items()
            if not (field.disabled or name in self._held or name in fresh)
            and not isinstance(field, forms.FileField | forms.MultipleChoiceField)
        }
        self.seen = json.dumps(self._now())

    def full_clean(self) -> None:
        seen = self.sent_back() if self.seen and self.is_bound else {}
        now = self._now() if seen else {}
        stale = [name for name in now if seen.get(name, now[name]) != now[name]]
        kept = [name for name in stale if not self.is_edited(name, seen[name])]
        clashes = [x for x in stale if x not in kept and self.is_edited(x, now[x])]

        self.left_alone = kept
        sent = self.data  # which the page shows again if it is refused
        if kept:
            self.data = sent.copy()
            for name in self._present.keys() & kept:
                self.data[name] = self._present[name]
        try:
            super().full_clean()
        finally:
            self.data = sent
        self.kept = tuple(str(self[name].label) for name in kept if name in self._present)
        for name in clashes:
            self.add_error(
                name,
                f"Someone else has changed this since you opened the page: it is now "
                f"{self._in_words(name)}. Send the form again to replace that.",
            )
        if seen:
            self.seen = json.dumps(now | seen | {name: now[name] for name in clashes})

    def _now(self) -> dict[str, str]:
        return self._present | {name: mark for name, (mark, _) in self._held.items()}

    def sent_back(self) -> dict[str, str]:
        """Nothing from a script, which has seen no page and means all that it sends."""
        with suppress(ValueError, RecursionError, AttributeError):
            return {k: str(v) for k, v in json.loads(self.data.get("seen", "")).items()}
        return {}

    def is_edited(self, name: str, before: str) -> bool:
        """Whether what was sent differs from `before`, a value or a stamp."""
        sent = self[name].data
        return bool(sent) if name in self._held else as_text(self.fields[name], sent) != before

    def _in_words(self, name: str) -> str:
        if name in self._held:
            return self._held[name][1]
        text = self._present[name]
        choices = {str(key): label for key, label in getattr(self.fields[name], "choices", ())}
        words = {"True": "ticked", "False": "not ticked"} | choices
        return f"“{words.get(text, text):.300}”" if text else "empty"


def as_text(field: forms.Field, value: Any) -> str:
    """One spelling for a value, whether it is stored or sent, which the field reads back."""
    with suppress(forms.ValidationError):
        value = field.to_python(value)
    return "" if value is None else str(value).replace("\r\n", "\n")

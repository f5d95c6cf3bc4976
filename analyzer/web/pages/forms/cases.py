"""Setting up a case."""

from typing import Any

from django import forms

from analyzer.case.agreement import Agreement
from analyzer.case.built_in_borders import ONLY_ONE_SURVEYED, BuiltIn, catalogue
from analyzer.case.method import Method
from analyzer.case.propagation import WORLDCOVER_M, WORLDCOVER_NAMES, Propagation
from analyzer.web.models import Case
from analyzer.web.pages.forms.base import check, setting_fields, stated
from analyzer.web.pages.forms.case_attachments import ROLES, AttachmentsForm
from analyzer.web.pages.forms.case_layout import FIGURES, layout
from analyzer.web.pages.forms.lists import HeightsField, RangesField, heights_text, ranges_text
from analyzer.web.storage import agreements
from analyzer.web.storage.agreements import OWN
from analyzer.web.storage.snapshot import SEVERAL

_PROPAGATION_KEYS = [*FIGURES, "land_cover_m"]
_BLOCKS = "Write blocks that do not overlap, as in 3400-3500, 3700-3800."
_WORLDCOVER = ", ".join(
    f"{code} ({WORLDCOVER_NAMES[code]}) = {height_m:g}"
    for code, height_m in WORLDCOVER_M.items()
    if height_m
)


class DirectionField(forms.ChoiceField):
    """An agreement's key and the complainant, or `OWN` for a file that comes with the form."""

    def valid_value(self, value: str) -> bool:
        key, _, party = value.partition(" ")
        agreement = agreements.find(key)
        return party in agreement.parties if agreement else value == OWN


class CaseForm(AttachmentsForm):
    """`asked` is the key of an agreement to put the case under."""

    title = forms.CharField(max_length=200)
    direction = DirectionField(
        widget=forms.RadioSelect, help_text="Check that the agreement is the one in force."
    )
    regime = forms.ChoiceField(
        choices=[
            ("unsynchronised", "The networks are not synchronised"),
            ("synchronised", "They are synchronised, or downlink-only on both sides"),
        ],
        widget=forms.RadioSelect,
        help_text="The limit depends on it.",
        required=False,
    )
    blocks = RangesField(
        _BLOCKS,
        label="Blocks of frequencies for which the other holds, MHz",
        help_text="Such as 3400-3500, 3700-3800. A station list can also say it for each station.",
    )
    made_up = forms.BooleanField(
        label="Practice case",
        help_text="For training, or made-up data. Every page of its reports and letters is stamped "
        "as made up, and it uses no real reference number.",
        required=False,
    )
    closed = forms.BooleanField(label="Closed: takes no more drives", required=False)

    border_name = forms.ChoiceField(
        label="Built-in border", help_text=ONLY_ONE_SURVEYED, required=False
    )
    border_left = forms.ChoiceField(
        label="On the left of its line",
        help_text="For a new file that does not tell the sides. If you are unsure, choose either: "
        "the next page shows the sides on the map, and can swap them.",
        required=False,
    )

    stations_crs = forms.RegexField(
        r"(?i)^EPSG:\d{4,6}$",
        label="Coordinate system of the station list",
        help_text="Only for projected coordinates, such as EPSG:25833.",
        required=False,
        strip=True,
    )
    land_cover_m = HeightsField(
        "Write class = metres, as in 10 = 15, 50 = 10.",
        label="Height of each class, m",
        help_text=f"Such as 10 = 15, 50 = 10. WorldCover's defaults are {_WORLDCOVER}, and 0 for "
        "the rest. For another map, give every class.",
    )
    complainant = forms.CharField(label="Your party's code in it", max_length=40, required=False)

    def __init__(self, data: Any, files: Any, case: Case, asked: str | None = None) -> None:
        super().__init__(data, files, initial=_initial(case))
        self.other_cases = Case.objects.exclude(pk=case.pk)
        self.attachments = list(case.attachments.all()) if case.pk else []
        self.fields |= setting_fields(Method, Method.model_fields)
        self.fields |= setting_fields(Propagation, FIGURES)
        keys = [asked or agreements.key_of(case)] if asked or case.pk else agreements.built_in()
        sent = (data or {}).get("direction", "").partition(" ")[0]
        offered = {key: found for key in (*keys, sent) if (found := agreements.find(key))}
        self._offer(offered, takes_file=sent == OWN or not (asked or case.pk))
        self._describe_files()
        if not case.pk:
            del self.fields["closed"]
        else:
            if case.filings.exists() or case.letters.exists() or case.incoming.exists():
                self.fields["made_up"].disabled = True
                self.fields["made_up"].help_text = "Settled, as the case has a filing or a letter."
            single = [role for role in ROLES if role not in SEVERAL]
            self.guard({role: self._held_as(role) for role in single}, fresh=["border_left"])
        if asked:
            self.initial.update(_suggested(case, asked, offered[asked]))

    def _offer(self, offered: dict[str, Agreement], takes_file: bool) -> None:
        """Ask only what these agreements leave open."""
        self.fields["direction"].choices = [
            (f"{key} {party}", _direction_words(one, party, key if len(offered) > 1 else ""))
            for key, one in offered.items()
            for party in one.parties
        ] + [(OWN, "Under an agreement from a file, given below")] * takes_file
        if not (takes_file or any(one.has_regimes for one in offered.values())):
            del self.fields["regime"], self.fields["blocks"]

        has_file = any(one.role == "border" for one in self.attachments)
        has_default = takes_file or all(one.border for one in offered.values())
        empty = "The one that the agreement names" if has_default else "None"
        self.fields["border_name"].choices = [
            ("", "None: the case has its own" if has_file else empty),
            *sorted(((x.name, _border_words(x)) for x in catalogue().values()), key=lambda x: x[1]),
        ]
        countries = {code: one.country(code) for one in offered.values() for code in one.parties}
        if takes_file and (typed := self.data.get("complainant", "").strip()):
            countries.setdefault(typed, typed)
        untold = "As it is, or as a new file tells" if has_file else "The file tells"
        self.fields["border_left"].choices = [("", untold), *countries.items()]
        self.layout = layout(takes_file)

    def is_edited(self, name: str, before: str) -> bool:
        """A built-in border replaces a file as another file does."""
        if name == "border" and self["border_name"].data:
            was_shown = self["border_name"].data == self.sent_back().get("border_name")
            return not was_shown or super().is_edited(name, before)
        return super().is_edited(name, before)

    def clean_title(self) -> str:
        """Field teams pick a case by it, and a case that was made twice cannot be removed."""
        if self.other_cases.filter(title=self.cleaned_data["title"]).exists():
            raise forms.ValidationError("Another case has that title.")
        return self.cleaned_data["title"]

    def clean_blocks(self) -> list[list[float]]:
        blocks_mhz = sorted(self.cleaned_data["blocks"])
        edges_mhz = [edge for block in blocks_mhz for edge in block]
        if any(low == high for low, high in blocks_mhz) or edges_mhz != sorted(edges_mhz):
            raise forms.ValidationError(_BLOCKS)
        return blocks_mhz

    def clean(self) -> None:
        data = self.cleaned_data
        removed = data.get("remove", [])
        kept = {one.role for one in self.attachments if str(one.pk) not in removed}
        self.agreement_key, _, self.party = data.get("direction", "").partition(" ")
        if self.agreement_key == OWN:
            self.party = data.get("complainant", "")
            if not (data.get("agreement") or "agreement" in kept):
                self.add_error("agreement", "Give the agreement's file.")
            if not self.party:
                self.add_error("complainant", "Say which party of the agreement you are.")
        elif data.get("agreement"):
            self.add_error("direction", "Choose the agreement from a file, or leave the file out.")
        chosen = agreements.find(self.agreement_key)
        if chosen and chosen.has_regimes and data.get("regime") == "":
            self.add_error("regime", "This is required, since the agreement has both.")
        if len({role for role in ("delta_n_map", "n0_map") if data.get(role) or role in kept}) == 1:
            self.add_error("n0_map", "Give both of the ITU's maps, or neither.")
        check(self, stated(data, Method.model_fields), Method)
        check(self, stated(data, _PROPAGATION_KEYS), Propagation)

    def settings(self, present: dict[str, Any]) -> dict[str, Any]:
        """The case's settings, with the keys that this form does not show left as they are."""
        data = self.cleaned_data
        unshown = {k: v for k, v in present.get("propagation", {}).items() if k not in self.fields}
        table = present | {
            "agreement": self.agreement_key if self.agreement_key in agreements.built_in() else OWN,
            "complainant": self.party,
            "border": "" if data["border"] else data["border_name"],
            "stations_crs": data["stations_crs"],
            "made_up": data["made_up"] or None,
            "method": stated(data, Method.model_fields),
            "propagation": unshown | stated(data, _PROPAGATION_KEYS),
        }
        if data.get("regime"):
            table["synchronised"] = data["regime"] == "synchronised"
            other = {"synchronised": not table["synchronised"]}
            table["blocks"] = [{"block_mhz": x} | other for x in data["blocks"]] or None
        # Another line may run the other way, so it never inherits the sides.
        is_another_line = data["border"] or "border" in self.dropped_roles()
        if data["border_left"] or is_another_line or table["border"] != present.get("border", ""):
            table["border_left"] = data["border_left"]
        return stated(table, table)


def _direction_words(agreement: Agreement, party: str, key: str) -> str:
    ours, theirs = agreement.country(party), agreement.country(agreement.other(party))
    return f"{ours} complains of stations in {theirs}" + f" ({key:.24})" * bool(key)


def _border_words(border: BuiltIn) -> str:
    return f"{' – '.join(sorted(border.countries.values()))}, {border.length_km:,.0f} km"


def _suggested(case: Case, key: str, agreement: Agreement) -> dict[str, Any]:
    """What follows from an agreement that the case is not yet under."""
    values = {"direction": f"{key} {case.settings.get('complainant')}"}
    if not (case.pk or agreement.border):
        values["border_name"] = (
            agreements.border_between(agreement.parties, agreement.countries) or ""
        )
    return values


def _initial(case: Case) -> dict[str, Any]:
    table = case.settings
    if not table:
        return {}
    regimes = {True: "synchronised", False: "unsynchronised", None: ""}
    return {
        **table.get("method", {}),
        **table.get("propagation", {}),
        "land_cover_m": heights_text(table.get("propagation", {}).get("land_cover_m", {})),
        "title": case.title,
        "closed": case.closed,
        "made_up": table.get("made_up", False),
        "direction": f"{agreements.key_of(case)} {table['complainant']}",
        "border_name": table.get("border"),
        "regime": regimes[table.get("synchronised")],
        "blocks": ranges_text(x["block_mhz"] for x in table.get("blocks", ())),
        "stations_crs": table.get("stations_crs"),
    }

"""Saved equipment."""

from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from analyzer.case.calibration import read_calibration
from analyzer.errors import InputError
from analyzer.web.models import Equipment
from analyzer.web.pages.forms.drives import EquipmentForm
from analyzer.web.pages.views.common import done, mention_others, posted, sent_files, show
from analyzer.web.storage import audit
from analyzer.web.storage.files import keep, safe_name


def listing(request: HttpRequest) -> HttpResponse:
    return show(request, "equipment", rows=Equipment.objects.all())


@transaction.atomic
def edit(request: HttpRequest, equipment_id: int | None = None) -> HttpResponse:
    is_new = equipment_id is None
    equipment = Equipment() if is_new else get_object_or_404(Equipment, pk=equipment_id)
    form = EquipmentForm(posted(request), sent_files(request), equipment)
    tables = _keep_tables(form) if form.is_valid() else {}
    if not form.is_valid():
        title = "Add equipment" if is_new else equipment.name
        lead = "" if is_new else "Drives that are already uploaded keep the figures that they had."
        return show(request, "form", form=form, title=title, lead=lead)
    before = _facts(equipment)
    equipment.name, equipment.retired = form.cleaned_data["name"], form.cleaned_data["retired"]
    equipment.settings, equipment.tables = form.settings, form.tables | tables
    equipment.save()
    mention_others(request, form)
    changes = audit.differences(before, _facts(equipment))
    audit.record(request, "saved equipment", f"{equipment.name}: {changes}")
    return done(request, f"{equipment.name} is saved.", "equipment")


def _keep_tables(form: EquipmentForm) -> dict[str, dict[str, str]]:
    tables = {}
    for key, file in form.new_tables.items():
        kept = keep(file.chunks())
        tables[key] = {"name": safe_name(file.name), "sha256": kept.sha256}
        try:
            read_calibration(kept.path, key)
        except InputError as error:
            message = (
                str(error).replace(str(kept.path), kept.sha256).replace(kept.sha256, file.name)
            )
            form.add_error(f"table_{key}", message)
    return tables


def _facts(equipment: Equipment) -> dict[str, Any]:
    return {"retired": equipment.retired, **equipment.settings, **equipment.tables}

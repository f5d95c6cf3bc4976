"""What a program says when it begins an upload."""

from typing import Annotated

from django.conf import settings
from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from analyzer.web.models import Case, Drive, Equipment, Transfer, User
from analyzer.web.pages.forms.drives import zone_fault
from analyzer.web.serving.access import too_large
from analyzer.web.serving.startup import MAX_FILES
from analyzer.web.storage.transfers import RefusalError
from analyzer.words import printable

_Id = Annotated[int, Field(ge=0, lt=2**63)]
_Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _File(_Strict):
    name: str = Field(min_length=1, max_length=255)
    size: int = Field(ge=0, strict=True)
    sha256: Annotated[str, StringConstraints(pattern="^[0-9a-fA-F]{64}$", to_lower=True)]


class _Order(_Strict):
    files: list[_File] = Field(min_length=1, max_length=MAX_FILES)
    case: _Id | None = None
    equipment: _Text = ""
    name: _Text = ""
    timezone: _Text = ""
    drive: _Id | None = None


def wanted_transfer(body: bytes, user: User) -> Transfer:
    """The transfer that this JSON asks for, not yet saved."""
    try:
        order = _Order.model_validate_json(body)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or "The body"
        raise _invalid(f"{place:.100}: {fault['msg']}.") from error
    transfer = Transfer(user=user, files=_files(order.files), name=order.name, zone=order.timezone)
    if order.drive is not None:
        if order.model_fields_set != {"files", "drive"}:
            raise _invalid("To add to a drive, give only drive and files.")
        transfer.drive = Drive.objects.filter(pk=order.drive).first()
        if transfer.drive is None:
            text = f"There is no drive {order.drive}. Upload the files as a new one."
            raise RefusalError(404, "unknown_drive", text)
        transfer.case = transfer.drive.case
        return transfer
    if order.timezone and (cause := zone_fault(order.timezone)):
        raise _invalid(f"timezone: {cause}")
    transfer.case, transfer.equipment = _case(order.case), _equipment(order.equipment)
    return transfer


def _invalid(message: str) -> RefusalError:
    return RefusalError(400, "invalid", message)


def _files(files: list[_File]) -> list[dict[str, object]]:
    sizes: dict[str, int] = {}
    for file in files:
        file.name = printable(file.name.replace("\\", "/").rpartition("/")[2])[-255:] or "file"
        if not file.size:
            raise _invalid(f"{file.name} is empty. Leave it out, or export it again.")
        if sizes.setdefault(file.sha256, file.size) != file.size:
            raise _invalid(f"{file.name} has the sha256 of a file of another size.")
    if sum(file.size for file in files) > settings.HOSTING.max_upload_mb * 1_000_000:
        raise RefusalError(413, "too_large", too_large())
    return [file.model_dump() for file in files]


def _case(case_id: int | None) -> Case:
    cure = "A case's number is in the address of its pages, as in /cases/1/drives/."
    if case_id is None:
        raise _invalid(f"Give case. {cure}")
    if case := Case.objects.filter(pk=case_id).first():
        return case
    raise RefusalError(404, "unknown_case", f"There is no case {case_id}. {cure}")


def _equipment(name: str) -> Equipment:
    """By its name, in any letter case if that leaves no doubt."""
    known = list(Equipment.objects.all())
    alike = [one for one in known if one.name == name]
    alike = alike or [one for one in known if one.name.casefold() == name.casefold()]
    if len(alike) == 1 and not alike[0].retired:
        return alike[0]
    choices = [one.name for one in known if not one.retired]
    cure = "Ask an administrator to add yours."
    if choices:
        cure = f"Choose from: {', '.join(f'“{choice}”' for choice in choices)}."
    if len(alike) == 1:
        text = f"The equipment “{name}” is no longer in use. {cure}"
        raise RefusalError(409, "equipment_retired", text, choices=choices)
    text = f"No equipment is called “{name}”. {cure}"
    raise RefusalError(404, "unknown_equipment", text, choices=choices)

"""Ways in which people and programs save a comma-separated table again, without changing it."""

import datetime
import gzip
import io
import re
import zipfile

import openpyxl


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(**sheets):
    """Numbers and zoneless times become typed cells, as when a spreadsheet opens the text."""

    def typed(cell):
        for convert in (float, datetime.datetime.fromisoformat):
            try:
                return convert(cell) if not cell.endswith("Z") else cell
            except ValueError:
                continue
        return cell or None

    book = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([typed(cell) for cell in line.split(",")])
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _lines(change):
    return lambda text: "".join(f"{line}\n" for line in change(text.splitlines()))


def _cells(change):
    return _lines(lambda lines: [",".join(map(change, line.split(","))) for line in lines])


def _decimal_commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


ANY_TEXT = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "crcrlf": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "padded with NUL": lambda text: text + "\0" * 500,
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped(
        data=text, readme="Sent by e-mail", picture=b"\x89PNG" + bytes(range(256))
    ),
}

TABLES = ANY_TEXT | {
    "workbook": lambda text: workbook(notes="From the field", data=text),
    "tabs": lambda text: text.replace(",", "\t"),
    "bars": lambda text: text.replace(",", "|"),
    "decimal commas": lambda text: _decimal_commas(text.replace(",", ";")),
    "quoted decimal commas": _cells(lambda cell: f'"{_decimal_commas(cell)}"'),
    "unicode minus": lambda text: re.sub(r"(?<=,)-", "−", text),
    "title": lambda text: "sep=,\nDrive of 4 May, Østfold\nDate,2026-05-04\n\n" + text,
    "commented header": lambda text: f"# Exported\n# {text}# End\n",
    "repeated header": _lines(lambda lines: [*lines[:2], lines[0], *lines[2:]]),
    "repeated header in another order": _lines(
        lambda lines: (
            lines[:2] + [",".join(line.split(",")[::-1]) for line in (lines[0], *lines[2:])]
        )
    ),
    "empty rows": _lines(lambda lines: [*lines[:2], "," * lines[0].count(","), *lines[2:]]),
    "capitals": _lines(lambda lines: [lines[0].upper(), *lines[1:]]),
    "spaces": _cells(lambda cell: f" {cell}\xa0"),
    "spare separators": _lines(lambda lines: [lines[0], *(f"{line}," for line in lines[1:])]),
    "row numbers": _lines(lambda lines: [f"{n or ''},{line}" for n, line in enumerate(lines)]),
    "note over two lines": _lines(
        lambda lines: [f"{lines[0]},note", *(f'{line},"a,\nb"' for line in lines[1:])]
    ),
}

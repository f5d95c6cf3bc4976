"""The reading that GPX and KML share.

It is done with expat, as the libraries for them drop times without a date, give up on a file that
is cut off, and know no line numbers.
"""

import re
from xml.parsers import expat

from analyzer.errors import InputError
from analyzer.logs.tracks.points import Points
from analyzer.tables.decoding import Text

_CUT_OFF = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}
_MAX_DEPTH = 100
_LONGEST_VALUE = 200


def has_root(text: Text, tag: str) -> bool:
    head = text.data[:65536].lstrip()
    root = rf"<(\w+:|!DOCTYPE )?{tag}[\s>]".encode()
    return head.startswith(b"<") and re.search(root, head, re.IGNORECASE) is not None


class XmlTrack:
    """Calls `begin` and `finish` for each element, whose names it keeps in `open`."""

    def __init__(self, text: Text) -> None:
        self.text, self.points = text, Points()
        self.open: list[str] = []
        self._data = text.data.lstrip()
        self._blank_lines = text.data.count(b"\n", 0, len(text.data) - len(self._data))
        self._value = ""
        self._parser = expat.ParserCreate("utf-8")  # whatever it declares: it is decoded already
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def begin(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def finish(self, tag: str, value: str) -> None:
        raise NotImplementedError

    def read(self) -> Points:
        try:
            self._parser.Parse(self._data, True)
        except expat.ExpatError as error:
            place = f"{self.text.name}, line {error.lineno + self._blank_lines}"
            if error.code not in _CUT_OFF:
                raise InputError(
                    f"{place}: is not valid XML ({expat.ErrorString(error.code)}). Export the "
                    "track again."
                ) from None
            self.text.warnings.append(
                f"{place}: the file is cut off. The whole points before it were read."
            )
        return self.points

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.open.append(tag.rpartition(":")[2].lower())
        if len(self.open) > _MAX_DEPTH:
            raise InputError(
                f"{self.text.name}: nests over {_MAX_DEPTH} deep. Export the track again."
            )
        self._value = ""
        self.begin(self.open[-1], attributes)

    def _characters(self, data: str) -> None:
        self._value = (self._value + data).lstrip()[:_LONGEST_VALUE]

    def _end(self, tag: str) -> None:
        self.finish(self.open.pop(), self._value.strip())
        self._value = ""

    def _refuse_entity(self, *declaration: object) -> None:
        raise InputError(
            f"{self.text.name}: declares XML entities, which are not read. Export the track again."
        )

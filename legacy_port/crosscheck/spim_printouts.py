"""Reading a SPIM printout, as printed or retyped. Labels set the place, and formats part the numbers."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from fixed_format_io.errors import InputError
from legacy_port.crosscheck.printed import Printed, plain_lines, spaced, warn_of_strays
from legacy_port.spim.layout import CONTROL_COLUMNS

_NARROWEST = 6  # fields of E11.4 that fit a page of 72 columns
_SPECIAL = r"NAN|[+-]?INF(?:INITY)?"
_F11_4 = re.compile(rf"[+-]?\d{{0,6}}\.\d{{4}}|\*{{1,11}}|{_SPECIAL}")
_F6_2 = re.compile(rf"[+-]?\d{{0,3}}\.\d\d|\*{{1,6}}|{_SPECIAL}")
_E11_4 = re.compile(rf"[+-]?\d?\.\d{{4}}(?:[ED][+-]\d\d|[+-]\d{{3}})|\*{{1,11}}|{_SPECIAL}")
_HOLDS_VALUES = re.compile(rf"\.\d|\d\.(?!\S)|^(?:\s|\*|{_SPECIAL})+$")

# Section -> its label, its fields, and what a user calls one of them.
_SECTIONS = {
    "dat": ("DAT:", _F11_4, "known case {case}, channel {item}"),
    "para": ("PARA:", _F11_4, "known case {case}, parameter {item}"),
    "matrix": ("MATRIX ELEMENTS:", _E11_4, "matrix row {case}, channel {item}"),
    "input": ("INPUT DATA:", _F11_4, "test case {case}, channel {item}"),
    "estimates": ("OUTPUT PARA:", _F11_4, "test case {case}, estimate of parameter {item}"),
    "known": ("KNOWN PARA:", _F11_4, "test case {case}, known parameter {item}"),
    "diff": ("DIFF:", _F6_2, "test case {case}, DIFF of parameter {item}"),
    "sdv": ("VALUATION SDV VALUES:", _F11_4, "SDV of parameter {item}"),
}
_LABELS = {section: spaced(label[:-1]) + r"\s*[:;]" for section, (label, _, _) in _SECTIONS.items()}
_LABELS["sdv"] = r"(?:E\s*)?" + _LABELS["sdv"]  # a line printer swallows the E (S6)
_LABELS |= {
    name: rf"{spaced(name + '=')}\s*(?:-?\d+(?=\s|$|[A-Z]+=)|\.?[TF]\b\.?|\S+)" for name in CONTROL_COLUMNS
}
_LABELS |= {
    "singular": spaced("SINGULAR MATRIX"),
    "fixed": rf"(?:(?<!\S)1\s*)?(?:{spaced('INPUT CASE :')}|{spaced('INPUT:')})|"
    + spaced("DETERMINANT LESS THAN")
    + r"\s*0?\.0001",
}
_ANY_LABEL = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _LABELS.items()))


class Place(NamedTuple):
    section: str  # one of the sections above, "singular", or a name on the control card
    case: int = 0  # from 0; the row, in the matrix
    item: int = 0

    def __str__(self) -> str:
        if self.section in _SECTIONS:
            return _SECTIONS[self.section][2].format(case=self.case + 1, item=self.item + 1)
        return "MINV's message" if self.section == "singular" else self.section


@dataclass
class Printout:
    name: str
    values: dict[Place, Printed] = field(default_factory=dict)  # in the order of the paper


def is_printout(text: str) -> bool:
    found: set[str | None] = set()
    for line in plain_lines(text):
        found.update(match.lastgroup for match in _ANY_LABEL.finditer(_tidy(line)))
        if "matrix" in found or (len(found) > 2 and found & {"fixed", "dat", "input"}):
            return True
    return False


def read_printout(text: str, name: str) -> Printout:
    if not is_printout(text[:100_000]):
        raise InputError(
            f"{name} is not a SPIM printout: it has none of the headings, such as NCASE=, DAT: or "
            "MATRIX ELEMENTS:. If it is a deck, run it with legacy-port spim"
        )
    reader = _Reader(Printout(name))
    for number, line in enumerate(map(_tidy, plain_lines(text)), 1):
        at = 0
        for label in _ANY_LABEL.finditer(line):
            reader.take(line[at : label.start()], number)
            reader.begin(str(label.lastgroup), label[0], number)
            at = label.end()
        reader.take(line[at:], number)
    warn_of_strays(name, "SPIM", reader.strays)
    return reader.printout


def _tidy(line: str) -> str:
    """Single blanks, which keeps the patterns quick, and a sign beside its number."""
    return re.sub(r"(?<![^ ])- (?=\d*\.\d)", "-", " ".join(line.split()))


class _Reader:
    def __init__(self, printout: Printout) -> None:
        self.printout = printout
        self.strays: list[Printed] = []
        self._section: str | None = None
        self._seen: Counter[str] = Counter()
        self._item = 0

    def begin(self, section: str, label: str, line: int) -> None:
        self._section, self._item = section if section in _SECTIONS else None, 0
        self._seen[section] += 1
        if section in CONTROL_COLUMNS:
            if self._seen[section] > 1:
                raise InputError(
                    f"{self.printout.name}, line {line}: a second printout starts here; split the file"
                )
            self.printout.values[Place(section)] = Printed(label.partition("=")[2].strip(" ."), line)
        elif section == "singular":
            self.printout.values[Place(section)] = Printed("SINGULAR MATRIX", line)

    def take(self, text: str, line: int) -> None:
        """What stands on one line between labels."""
        if text.strip() in ("", "0", "1", "+"):  # carriage control
            return
        if self._section is None or not _HOLDS_VALUES.search(text):
            self.strays.append(Printed(text.strip(), line))
            return
        fields = [part for word in text.split() for part in _fields(word, _SECTIONS[self._section][1])]
        for part in fields:
            place = Place(self._section, self._seen[self._section] - 1, self._item)
            self.printout.values[place] = Printed(part, line)
            self._item += 1
        if self._section == "matrix" and self._row_is_whole(len(fields)):
            self._seen["matrix"] += 1
            self._item = 0

    def _row_is_whole(self, on_line: int) -> bool:
        """A row goes on past a full line of ten, or past a line that a narrow page broke."""
        stated = self.printout.values.get(Place("ND"))
        nd = int(stated.text) if stated and re.fullmatch(r"[0-9]{1,5}", stated.text) else 0
        return self._item >= nd or on_line < _NARROWEST


def _fields(word: str, pattern: re.Pattern[str]) -> list[str]:
    """Fields that touch, parted by their format; if one of them is damaged, by their minus signs."""
    parts = pattern.findall(word)
    return parts if sum(map(len, parts)) == len(word) else re.split(r"(?<=[^ED])(?=-[0O]?\.)", word)

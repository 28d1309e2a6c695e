"""Moving along formatted records, with the habits of gfortran's tabs, commas and carriage returns."""

import re

from fixed_format_io import limits
from fixed_format_io.descriptors import Edit
from fixed_format_io.errors import FormatError

_LINE_END = re.compile("\r\n?|\n")
_LINE_END_OR_COMMA = re.compile("\r\n?|\n|,")


class Reader:
    """A place in a text. Past the end of a record every field is empty."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.record = 0
        self.at = 0
        self._begin()

    def _begin(self) -> None:
        self.record += 1
        self.start = self.at
        self.used = 0  # columns so far; a comma that ends a field is not counted
        self.furthest = 0
        self.ended = 0  # the length of the line end, once a field has run into it

    def next_record(self) -> None:
        self.finish()
        self._begin()

    def finish(self) -> None:
        self._require()
        if not self.ended:
            self.at = self.text.find("\n", self.at) + 1 or len(self.text)

    def _require(self) -> None:
        if self.start >= len(self.text):
            raise FormatError("the text ends before this record", self.record)

    def take(self, width: int, *, comma_ends: bool = False) -> str:
        """The next `width` characters, or fewer."""
        self._require()
        if self.ended:
            return ""
        first, last = self.at, self.at + width
        stop = (_LINE_END_OR_COMMA if comma_ends else _LINE_END).search(self.text, first, last + 1)
        if stop and stop.start() < last:
            last, self.at = stop.span()
            self.ended = 0 if stop[0] == "," else len(stop[0])
        else:
            self.at = last = min(last, len(self.text))
        self.used += last - first
        self.furthest = max(self.furthest, self.used)
        return self.text[first:last]

    def move(self, edit: Edit) -> None:
        if edit.code in ("X", "TR"):
            self.take(edit.size)
            return
        step = max(edit.size - 1 if edit.code == "T" else self.used - edit.size, 0) - self.used
        if step > 0:
            self.take(step)
        elif step < 0:
            self.at += step - self.ended
            self.used += step
            self.ended = 0


class Writer:
    """Records being written. A move takes effect only when something is written after it."""

    def __init__(self) -> None:
        self.records: list[str] = []
        self._begin()

    def _begin(self) -> None:
        self.line = ""
        self.at = 0
        self.step = 0  # columns to move before the next write
        self.blanks = 0  # how many of the last of those columns are blanked

    def next_record(self) -> None:
        self.records.append(self.line + "\n")
        self._begin()

    def put(self, text: str) -> None:
        if self.step:
            self.at = max(self.at + self.step, 0)
            self._check(self.at)
            if self.step > 0 and self.blanks > 0:
                self.line = self.line[: max(self.at - self.blanks, 0)].ljust(self.at) + self.line[self.at :]
            self.step = self.blanks = 0
        end = self.at + len(text)
        self._check(end)
        if self.at == len(self.line):
            self.line += text
        else:
            self.line = self.line[: self.at].ljust(self.at) + text + self.line[end:]
        self.at = end

    def move(self, edit: Edit) -> None:
        # One move gives the standard's result. In a run of moves gfortran 12 miscounts, and so does this.
        if edit.code in ("X", "TR"):
            self.step += edit.size
            self.blanks = self.at + self.step - len(self.line)
            return
        if edit.code == "TL" and not self.at:
            self.blanks -= edit.size
            self.step = max(self.step - edit.size, 0)
        target = max(self.at - edit.size if edit.code == "TL" else edit.size - self.blanks - 1, 0)
        self.step += target - self.at
        self.blanks = max(self.blanks + target - len(self.line), 0)

    def _check(self, length: int) -> None:
        if length > limits.RECORD_CHARACTERS:
            raise FormatError(
                f"longer than the limit of {limits.RECORD_CHARACTERS:,} characters", len(self.records) + 1
            )

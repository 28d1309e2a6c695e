"""The line printer, which took column 1 of each record as an order to move the paper."""

from itertools import zip_longest

from fixed_format_io.text import split_lines

_BEFORE = {"1": "\f", "0": "\n"}


def render(text: str) -> str:
    """The records as the paper looked: 1 is a form feed, 0 a blank line, + prints over the line before.

    Any other first character is swallowed as a blank is. Ink on ink is kept with a backspace between.
    """
    lines: list[tuple[str, list[str]]] = []
    for record in split_lines(text):
        control, body = record[:1], record[1:]
        if control == "+" and lines:
            cells = lines[-1][1]
            cells[:] = [_overprint(old, new) for old, new in zip_longest(cells, body, fillvalue=" ")]
        else:
            lines.append((_BEFORE.get(control, ""), list(body)))
    return "".join(f"{before}{''.join(cells)}\n" for before, cells in lines)


def _overprint(old: str, new: str) -> str:
    return old if new in (" ", old) else new if old == " " else f"{old}\b{new}"

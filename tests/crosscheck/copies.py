"""Printouts as other machines and people's copies have them."""

import re

from fixed_format_io.printer import render

# Each means nothing, so each copy must compare equal to its original.
HARMLESS = {
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "padded to 132 columns": lambda text: "".join(f"{line:132}\n" for line in text.splitlines()),
    "rendered": render,
    "column 1 cut off": lambda text: re.sub(r"(?m)^.", "", text),
    "form feeds": lambda text: re.sub(r"(?m)^1", "\f", text),
    "blank for the exponent's plus": lambda text: text.replace("E+", "E "),
    "D exponents": lambda text: re.sub(r"E(?=[+-]\d\d)", "D", text),
    "no leading zeros": lambda text: re.sub(r"([ -])0\.", r" \1.", text),
    "blanks collapsed": lambda text: re.sub(r"(?m)^ ", "", re.sub(" +", " ", re.sub("\n+", "\n", text))),
    "tabs": lambda text: re.sub("  +", "\t", text),
    "lower case": str.lower,
    "typeset minus": lambda text: re.sub(r"-(?=[\d.])", "−", text),
    "all at once": lambda text: re.sub(" +", " ", re.sub(r"([ -])0\.", r" \1.", render(text))).replace(
        "E+", "E "
    ),
}


def with_leading_digit_altered(text, printed, random):
    """The text with the first significant digit of this value changed; None if its line has it twice."""
    lines = text.split("\n")
    if lines[printed.line - 1].count(printed.text) != 1:
        return None
    at = re.search("[1-9]", printed.text).start()
    digit = random.choice([digit for digit in "123456789" if digit != printed.text[at]])
    altered = printed.text[:at] + digit + printed.text[at + 1 :]
    lines[printed.line - 1] = lines[printed.line - 1].replace(printed.text, altered)
    return "\n".join(lines)

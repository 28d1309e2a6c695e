"""legacy-port recover and check"""

import json
from dataclasses import asdict
from pathlib import Path

import click

from fixed_format_io.errors import InputError
from legacy_port.cli.common import PATH, command, json_option
from legacy_port.cli.job import Job
from legacy_port.crosscheck import recovery, verdict
from legacy_port.crosscheck.spim_printouts import Place, Printout, read_printout
from legacy_port.spim.accuracy import listed

_SHOWN = 5
_HEADLINES = {
    verdict.IDENTICAL: "IDENTICAL: every number is the one that the port prints.",
    verdict.ROUNDING: "WITHIN ROUNDING: another machine's rounding explains every difference for this deck.",
    verdict.DIFFERENT: "REALLY DIFFERENT: rounding does not explain it.",
}


@command("recover", example="legacy-port recover spim/five_channels.out --out recovered.deck")
@click.argument("path", type=PATH, metavar="PRINTOUT")
@click.option("--out", type=PATH, help="The deck.  [default: standard output]")
def recover(job: Job, path: Path, out: Path | None) -> None:
    """Rebuild the deck behind a SPIM printout."""
    printout = read_printout(job.read_text(path), job.name(path))
    found = recovery.recover(printout)
    job.write(out, found.deck)
    if found.stars:
        job.warn(
            f"{_stars(printout, found.stars)}. The deck has stars there, and runs once they are replaced"
        )
    if found.unpunchable:
        job.warn(
            f"{printout.name}: no 8-column field prints as {_places(printout, found.unpunchable)}, so a "
            "digit is miscopied or the machine's words were shorter; the nearest is punched"
        )
    if found.without_tests:
        job.warn(
            f"{printout.name}: the run stopped before it echoed its test cases, so the deck ends there too"
        )
    same = not found.stars and verdict.reprints(printout, found.deck)
    if found.doubtful:
        (job.note if same else job.warn)(
            f"{printout.name}: any digits past the fourth decimal are lost, in {_columns(found.doubtful)}"
        )
    if not found.stars:
        job.note(
            "the deck gives this printout again; only its title and separator cards are new"
            if same
            else "the deck does not give exactly this printout; legacy-port check says why"
        )


@command("check", example="legacy-port check spim/five_channels.double.out")
@click.argument("path", type=PATH, metavar="PRINTOUT")
@click.option(
    "--deck", type=PATH, help="The deck, if it survives too.  [default: recovered from the printout]"
)
@json_option
def check(job: Job, path: Path, deck: Path | None, as_json: bool) -> None:
    """Rerun a SPIM printout, and say if rounding explains what differs.

    Exit status: 0 identical or within rounding; 1 really different; 2 bad input.
    """
    printout = read_printout(job.read_text(path), job.name(path))
    if deck:
        found = verdict.with_deck(printout, job.read_text(deck), job.name(deck))
    else:
        recovered = recovery.recover(printout)
        if recovered.stars:
            raise InputError(f"{_stars(printout, recovered.stars)}, so it cannot be rerun; give its --deck")
        found = verdict.with_recovered(printout, recovered)
    comparison = found.comparison
    job.status = int(found.word == verdict.DIFFERENT)
    if as_json:
        content = {
            "format": "legacy-port check",
            "version": 1,
            "verdict": found.word,
            "reasons": found.reasons,
        }
        suspect = {"suspect": found.suspect and str(found.suspect)}
        job.print(json.dumps(content | suspect | asdict(comparison), indent=1))
        return
    job.print(_HEADLINES[found.word])
    for reason in found.reasons:
        job.print(reason)
    if comparison.different:
        job.print(
            f"Printout against port: {comparison.different:,} of {comparison.compared:,} values differ."
        )
        if comparison.largest:
            job.print(f"The largest is {comparison.largest}.")


def _stars(printout: Printout, places: list[Place]) -> str:
    return f"{printout.name}: too large to print, and lost to stars: {_places(printout, places)}"


def _places(printout: Printout, places: list[Place]) -> str:
    shown = "; ".join(f"{place} (line {printout.values[place].line})" for place in places[:_SHOWN])
    return shown + (f" and {len(places) - _SHOWN:,} more" if len(places) > _SHOWN else "")


def _columns(places: list[Place]) -> str:
    parts = []
    for item, sections in (("channel", ("dat", "input")), ("parameter", ("para", "known"))):
        if numbers := sorted({place.item + 1 for place in places if place.section in sections}):
            parts.append(f"{item}{'s' * (len(numbers) > 1)} {listed([str(number) for number in numbers])}")
    return ", and in ".join(parts)

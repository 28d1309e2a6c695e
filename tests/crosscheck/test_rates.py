"""`check`, both ways. `pytest -s` on this file prints the rates that docs/crosscheck.md gives."""

import collections
import platform
import random
from pathlib import Path

import pytest

from fixed_format_io import InputError
from legacy_port.crosscheck import recovery, reference, verdict
from legacy_port.crosscheck.spim_cases import random_deck, realistic_deck, run_reference
from legacy_port.crosscheck.spim_printouts import read_printout
from tests.crosscheck.copies import with_leading_digit_altered

pytestmark = pytest.mark.gfortran
SEEDS = range(1000, 1120)


def build(machine):
    intel = platform.machine() in ("x86_64", "AMD64")
    cpuinfo = Path("/proc/cpuinfo")
    if machine == "fma" and intel and not (cpuinfo.exists() and " fma " in cpuinfo.read_text()):
        pytest.skip("this processor has no fused multiply-add")
    if machine == "x87" and not intel:
        pytest.skip("this processor has no x87 arithmetic")
    extra = {"fma": ["-ffp-contract=fast", *["-mfma"] * intel], "x87": ["-mfpmath=387"]}.get(machine, [])
    return reference.build("spim", "double" if machine == "double" else "single", extra)


def check(text):
    printout = read_printout(text, "the printout")
    return verdict.with_recovered(printout, recovery.recover(printout))


@pytest.mark.parametrize("machine", ["fma", "x87", "double"])
def test_another_machines_printout_is_put_down_to_rounding(machine):
    executable = build(machine)
    words = {seed: check(run_reference(executable, realistic_deck(seed)).decode()).word for seed in SEEDS}
    counts = collections.Counter(words.values())
    print(f"\n{machine}: {dict(counts)}")
    assert [seed for seed, word in words.items() if word == verdict.DIFFERENT] == []
    assert counts[verdict.ROUNDING] >= 100  # or the build would not be another machine


@pytest.mark.parametrize("machine", ["plain", "fma"])
def test_an_altered_leading_digit_is_not(machine):
    executable, named = build(machine), 0
    for seed in SEEDS:
        text, chance, altered = (
            run_reference(executable, realistic_deck(seed)).decode(),
            random.Random(seed),
            None,
        )
        values = {p: v for p, v in read_printout(text, "").values.items() if p.section.islower() and v.number}
        while not altered:  # each section is as likely as any other, though the matrix is small
            section = chance.choice(sorted({place.section for place in values}))
            place = chance.choice([place for place in values if place.section == section])
            altered = with_leading_digit_altered(text, values[place], chance)
        found = check(altered)
        assert found.word == verdict.DIFFERENT, f"seed {seed}, {place}"
        named += found.suspect == place
    print(f"\n{machine}, altered: all {len(SEEDS)} really different, and the number named in {named}")
    assert named >= 0.95 * len(SEEDS)


def test_awkward_decks_are_never_called_really_different():
    """Singular, tiny, tied and NaN decks, whose printouts lose digits that the recovered deck then lacks."""
    executable, words = build("plain"), {}
    for seed in range(110):
        printout = read_printout(run_reference(executable, random_deck(seed)).decode(), "the printout")
        recovered = recovery.recover(printout)
        if not recovered.stars:
            try:
                words[seed] = verdict.with_recovered(printout, recovered).word
            except InputError as error:
                assert "too small for four decimals" in str(error)
    assert [seed for seed, word in words.items() if word == verdict.DIFFERENT] == []
    assert len(words) > 80

"""Feed seeded mutations of good input to each reader. Anything but a result or a ModelError is a failure.

python benchmarks/fuzz.py [CASES_FOR_EACH_READER]
"""

import json
import random
import re
import sys
import tempfile
import time
import tomllib
from functools import cache
from pathlib import Path

import hydronet as hn
from hydronet.files.case_table import read_cases
from hydronet.units.kinds import KINDS

ROOT = Path(__file__).parents[1]
READERS = ("quantity", "toml", "json", "fields", "inp", "csv")
NUMBERS = "0 -1 1 0.5 1,5 1,250 1e-320 1e-9 1e14 1e400 nan inf -inf true null 1979-05-27 12:30 ² ½ ٣"
KEYWORDS = "é 水 % ° * ^ / mm m3/h bar barg degC kW pipe pump from type OPEN CLOSED CV PRV GPV PCV HEAD [END] sep="
WORDS = [
    *NUMBERS.split(),
    *KEYWORDS.split(),
    *['"', "'", '"""', "“", "”", "\\", "\\ud800", "[", "]", "[]", "{", "}", "{}", "(", ",", ";", "=", ".", "#", '""'],
    *["", " ", "\t", "\n", "\r", "\0", "\x1b[2J", "\ufeff", "\u00a0", "9" * 5000, "[" * 5000, " " * 5000, "a." * 5000],
]
VALUES = [None, True, 0, -1, 1e-9, 1e14, 10**30, "", "x", "0 mm", "1e8 m", "\ud800", [], [[]], [1, 2], [[0, 0]], {}]
VALUES += [[[1, 1], [2, 2]], {"type": "pipe"}, {"type": []}, {"": {}}]
NETWORK = """[TITLE]
Every section
[JUNCTIONS]
a 10 2 day
b 12 5
c 15 8
[RESERVOIRS]
lake 90 day
[TANKS]
tower 55 5 1 8 10 0 * NO
[PIPES]
main lake a 800 250 0.1 0 CV
riser c tower 900 100 0.1 2 OPEN
[PUMPS]
lift a b HEAD duty SPEED 0.9 PATTERN day
boost a c POWER 2
[VALVES]
reducer b c 100 PRV 30 1
meter b c 100 GPV loss
gate b c 100 PCV 40 2 loss
[CURVES]
duty 5 30
duty 25 24
loss 10 2
loss 50 20
[PATTERNS]
day 1.1 0.9
[DEMANDS]
b 3 day
[EMITTERS]
c 0.2
[STATUS]
reducer 35
[CONTROLS]
LINK lift CLOSED IF NODE tower ABOVE 7
LINK riser OPEN AT CLOCKTIME 6:30 AM
[TIMES]
PATTERN TIMESTEP 1:00
PATTERN START 90 MIN
START CLOCKTIME 6 AM
[OPTIONS]
UNITS LPS
HEADLOSS D-W
SPECIFIC GRAVITY 1
VISCOSITY 1
EMITTER EXPONENT 0.5
[COORDINATES]
a 1 2
"""
TABLES = ['Title\nhour,a.heat [kW],b.speed\n1,"1,250.5",0.8\n2,3 MW,1\n', "sep=;\na.heat (kW);fluid\n1,5;water\n"]
QUANTITIES = ["52,5 mm", "1 250.5 m³/h", "-2.5e1 °C", "3 bar(g)", "4.18 kJ/(kg K)", "80 %", "2 yard / hour"]


@cache
def models():
    paths = sorted([*ROOT.glob("models/*.toml"), *ROOT.glob("tests/cases/*/*.toml")])
    return [path.read_text("utf-8") for path in paths]


def mutated(text, rng):
    """The text with a few words replaced, inserted, swapped or cut off."""
    words = re.findall(r"[\w.]+|\s+|.", text)
    for _ in range(rng.choice([1, 1, 2, 5])):
        place, step = rng.randrange(len(words)), rng.random()
        if step < 0.5:
            words[place] = rng.choice(WORDS)
        elif step < 0.7:
            words.insert(place, rng.choice(WORDS))
        elif step < 0.95:
            words[place] = rng.choice(words)
        else:
            del words[place + 1 :]
    return "".join(words)


def with_odd_field(table, rng):
    """The table with one value, at any depth, replaced by one of another shape."""
    inner = table
    while True:
        key = rng.choice(list(inner) if isinstance(inner, dict) else range(len(inner)))
        if not (isinstance(inner[key], dict | list) and inner[key]) or rng.random() < 0.15:
            inner[key] = rng.choice(VALUES)
            return table
        inner = inner[key]


def attempt(reader, seed, folder):
    """Run one case. Whatever loads as a model must also save, and load again as the same."""
    rng = random.Random(f"{reader} {seed}")
    if reader == "quantity":
        hn.units.parse(mutated(rng.choice(QUANTITIES), rng), rng.choice(KINDS))
        return
    text = rng.choice({"inp": [NETWORK], "csv": TABLES}.get(reader) or models())
    if reader == "fields":
        text = json.dumps(with_odd_field(tomllib.loads(text), rng))
    else:
        text = mutated(json.dumps(tomllib.loads(text), indent=1) if reader == "json" else text, rng)
    data = text.encode(rng.choice(["utf-8"] * 5 + ["utf-16", "utf-32-be", "cp1252"]), "replace")
    path = folder / f"case.{'json' if reader == 'fields' else reader}"
    path.write_bytes(data if rng.random() < 0.95 else data[:-1] + rng.randbytes(3))
    if reader == "csv":
        table = read_cases(path)
        assert {len(column) for column in table.columns.values()} == {len(table.lines)}
        return
    network = hn.load(path)
    try:
        hn.save(network, folder / "saved.toml")
        assert hn.load(folder / "saved.toml") == network
    except hn.ModelError as error:
        raise AssertionError(error) from None


def outcome(reader, seed, folder):
    try:
        attempt(reader, seed, folder)
    except hn.ModelError as error:
        return "refused" if all(fault.isprintable() and len(fault) < 2000 for fault in error.faults) else "garbled"
    except Exception as error:
        return repr(error)[:200]
    return "read"


def main(cases):
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for reader in READERS:
            counts, slowest = {"read": 0, "refused": 0}, 0.0
            for seed in range(cases):
                start = time.process_time()
                found = outcome(reader, seed, Path(folder))
                slowest = max(slowest, time.process_time() - start)
                if found in counts:
                    counts[found] += 1
                else:
                    failures += 1
                    print(f"{reader}, seed {seed}: {found}")
            print(f"{reader}: {counts['read']} read, {counts['refused']} refused, slowest {slowest:.2f} s")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 10_000))

"""Solve a model for many values of its inputs, and print a row for each case.

hydronet sweep dish.toml --vary pump.speed=0.8:1.2:5 --report receiver.mass_flow
hydronet sweep dish.toml --vary "receiver.heat=4;6;8 kW" --vary "receiver.inlet=inner;outer"
hydronet sweep dish.toml --cases hours.csv --csv year.csv --workers 4 --resume
"""

import json
import math
import re
from argparse import ArgumentParser, Namespace
from collections import Counter
from typing import Any

import numpy as np

from hydronet import limits, units
from hydronet.cli.common import _value, add_all_rows, add_model, assignments, model_of, print_warnings
from hydronet.cli.executors import add_executor, executor_of
from hydronet.errors import ModelError, located, printable, quoted
from hydronet.fields import Measure
from hydronet.network import Network
from hydronet.network.paths import input_at
from hydronet.results import solve
from hydronet.results.summary import MOST_ROWS
from hydronet.studies.cases import kinds_of, measure_for
from hydronet.studies.sweep import sweep
from hydronet.studies.sweep_table import SweepTable

_COUNT = Measure(units.NUMBER, at_least=2, at_most=limits.CASES, whole=True)
_NUMBER_THEN_UNIT = re.compile(r"([+\-−]?[\d.,' ]+(?:[eE][+-]?\d+)?)\s*(.*)")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="PATH=VALUES",
        help='first:last:count, or "a;b;c" in quotes; a unit on the last value alone serves all; repeats, for a grid',
    )
    parser.add_argument("--together", action="store_true", help="take the --vary lists in step, not as a grid")
    parser.add_argument("--cases", metavar="FILE", help='a CSV table with headers like "receiver.heat [kW]"')
    parser.add_argument("--report", action="append", metavar="PATH", help="an output, like receiver.mass_flow; repeats")
    parser.add_argument("--csv", metavar="FILE", help="write the rows to FILE as they are finished, in SI")
    parser.add_argument("--resume", action="store_true", help="keep the rows that the --csv file already holds")
    add_model(parser)
    add_all_rows(parser)
    parser.add_argument("--cells", metavar="N", help="cells along each heated tube (default 48)")
    add_executor(parser)


def run(arguments: Namespace) -> None:
    network = model_of(arguments)
    if not arguments.vary and arguments.cases is None:
        raise ModelError("there is nothing to vary. Add --vary, like --vary pump.speed=0.8:1.2:5, or --cases FILE.")
    with located(network.source):
        texts = assignments(arguments.vary, "--vary", "pump.speed=0.8:1.2:5")
        vary = dict(_values(network, path, text) for path, text in texts.items())
    with executor_of(arguments) as executor:
        table = sweep(
            network,
            vary,
            arguments.report,
            together=arguments.together,
            cases=arguments.cases,
            executor=executor,
            output=arguments.csv,
            resume=arguments.resume,
            cells=arguments.cells,
        )
    if arguments.json:
        _print_json(table)
    else:
        print(table._text(None if arguments.all else MOST_ROWS), flush=True)
        if arguments.csv:
            print(f"\nEvery row is in {printable(arguments.csv)}.")
        _print_warnings(network, table, arguments.cells)
    if not table.converged.any():
        # Nothing was answered. The first case tells whether the input or the physics is at fault.
        solve(network.with_values(table.inputs(0)), cells=arguments.cells)


def _values(network: Network, path: str, text: str) -> tuple[str, Any]:
    """The path, with a unit if a bare number would be of the wrong kind, and its values."""
    measure = measure_for(network, input_at(network, path))
    with located(f"--vary {quoted(path)}"):
        if measure is not None and ":" in text:
            return _range(path, text, measure)
        items = [item.strip() for item in text.removesuffix(";").split(";")]
        if not all(items) or (measure is not None and not text.startswith("[") and _has_commas_between(text)):
            raise ModelError(f'{quoted(text)} is no list of values. Write "0.8;1;1.2" in quotes, or 0.8:1.2:3.')
        return path, [_value(path, item) for item in (_with_units(items) if measure else items)]


def _has_commas_between(text: str) -> bool:
    """One comma between digits may be a decimal mark."""
    return ";" not in text and bool(re.search(r",.*,|,\D|\D,|\.\d*,", text))


def _range(path: str, text: str, measure: Measure) -> tuple[str, Any]:
    *ends, count = (part.strip() for part in text.split(":"))
    if len(ends) != 2:
        raise ModelError(f"{quoted(text)} is no range. Write first:last:count, like 0.8:1.2:5.")
    try:
        number = int(_COUNT.read(count))
    except ModelError as error:
        raise ModelError(f"the count in first:last:count {error}") from None
    first, last = (units.parse(end, *kinds_of(measure)) for end in _with_units(ends))
    kinds = {getattr(end, "kind", measure.kind) for end in (first, last) if end} or {measure.kind}
    if len(kinds) > 1:
        raise ModelError(f"{quoted(text)} has ends of different kinds. Give both in one unit.")
    # Without rounding, 0.8:1.2:5 would hold 0.9000000000000001.
    decimals = 13 - math.floor(math.log10(max(abs(first), abs(last)) or 1))
    values = np.linspace(first, last, number).round(decimals)
    values[[0, -1]] = first, last
    return (path if measure.kind in kinds else f"{path} [{kinds.pop().si_unit}]"), values


def _with_units(items: list[str]) -> list[str]:
    """A unit on the last number alone serves them all. Any other bare number among units is likely a slip."""
    numbers = {item: match.groups() for item in items if (match := _NUMBER_THEN_UNIT.fullmatch(item))}
    given = [numbers[item][1] for item in items if item in numbers]
    if given and given[-1] and not any(given[:-1]):
        return [f"{numbers[item][0].strip()} {given[-1]}" if item in numbers else item for item in items]
    if any(given) and (bare := [item for item, (number, unit) in numbers.items() if not unit and number.strip("0. ")]):
        raise ModelError(f"{quoted(bare[0])} has no unit. Give one to every value, or to the last alone.")
    return items


def _print_json(table: SweepTable) -> None:
    """In pieces, since a million cases as Python's own objects would fill the memory."""
    print(json.dumps(table._description()).removesuffix("}"), end=', "cases": [')
    for rows in table._blocks():
        print(", " * bool(rows[0]), json.dumps(table._records(rows), allow_nan=False)[1:-1], sep="", end="")
    print("]}")


def _print_warnings(network: Network, table: SweepTable, cells: int | None) -> None:
    """Each code once, in the words of the first case that has it."""
    counts = Counter(code for codes in table.warnings for code in codes)
    lines = []
    for code, count in counts.items():
        case = next(case for case, codes in enumerate(table.warnings) if code in codes)
        warnings = solve(network.with_values(table.inputs(case)), cells=cells).warnings
        words = next((f" In case {case}, {warning.message}" for warning in warnings if warning.code == code), "")
        lines.append(f"{code}: in {count:,} of {len(table):,} cases.{words}")
    print_warnings(lines)

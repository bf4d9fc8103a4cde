"""Whether a file writes 1,5 or 1.5, and so what it means by 1,250."""

import re
from collections.abc import Iterable
from itertools import islice

from hydronet.errors import MOST_FAULTS_SHOWN, ModelError, quoted

NUMBER = re.compile(r"[+\-−]?[.,]?\d[\d.,'’ ]*(?:[eE][+\-−]?\d+)?")

_SIGN = r"^[+\-−]?"
# The end of a cell, or the start of its unit. Dates and times do not end so.
_END = r"(?=$| ?[^\d\s.,:/-])"
_EITHER = {mark: rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}(?![eE][+\-−]?\d){_END}" for mark in ".,"}
_GROUPS = {mark: rf"[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+" for mark, other in (".,", ",.")}
_NUMBER_WITH = {mark: rf"(?:{_GROUPS[mark]}|\d*)[{mark}]\d+{_END}" for mark in ".,"}


def marks_in_use(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some number shows beyond doubt. Each text holds one cell on each line."""
    return {
        mark
        for text in texts
        for mark in ".,"
        if mark in text and re.search(f"{_SIGN}(?!{_EITHER[mark]}){_NUMBER_WITH[mark]}", text, re.M)
    }


def with_decimal_points(columns: dict[str, list[str]], lines: list[int], commas_likely: bool) -> dict[str, list[str]]:
    """The columns with plain decimal points. A number that the rest of the table does not explain is refused."""
    texts = {name: "\n".join(cells) for name, cells in columns.items()}
    marks = marks_in_use(texts.values())
    doubtful = "" if len(marks) == 1 else ".," if marks or commas_likely else ","
    faults = [
        f"line {lines[text.count(chr(10), 0, match.start())]}, column {quoted(name)}: {ambiguity(match[0])}"
        for name, text in texts.items()
        for mark in doubtful
        if mark in text
        for match in islice(re.finditer(_SIGN + _EITHER[mark], text, re.M), MOST_FAULTS_SHOWN)
    ]
    if faults:
        raise ModelError(*faults)
    return {name: _plain(text, marks).split("\n") for name, text in texts.items()}


def is_ambiguous(number: str) -> bool:
    """Whether a comma in this number might mark thousands."""
    return bool(re.fullmatch(_SIGN + _EITHER[","], number))


def ambiguity(number: str) -> str:
    whole, decimal = re.sub("[.,]", "", number), number.replace(",", ".")
    return f"{quoted(number)} is ambiguous: the mark may stand for thousands or decimals. Write {whole} or {decimal}0."


def _plain(text: str, marks: set[str]) -> str:
    if len(marks) == 1 and ("." if marks == {","} else ",") in text:
        (mark,) = marks
        grouped = rf"{_SIGN}{_GROUPS[mark]}(?=(?:[{mark}]\d+)?{_END})"
        text = re.sub(grouped, lambda match: re.sub("[.,'’ ]", "", match[0]), text, flags=re.M)
    if "," in marks:
        text = re.sub(rf"({_SIGN}[\d '’]*),(?=\d+{_END})", lambda match: f"{match[1]}.", text, flags=re.M)
    return text

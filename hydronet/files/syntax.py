"""TOML and JSON text to tables: what word processors and habit change is put right, and other slips are explained."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import Any

from hydronet import limits
from hydronet.errors import MOST_FAULTS_SHOWN, ModelError, quoted
from hydronet.files.plain_toml import parse_plain

# A closing quote is optional, so that no failed match is ever tried again further along the line.
_STRING = r'"(?:[^"\\\n]++|\\.)*+"?'
_TOML_TEXT = (
    rf'''"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{{0,5}}|\'\'\'(?:[^']++|'(?!''))*+'{{0,5}}|{_STRING}|'[^'\n]*+'?|#.*'''
)
_CURLY = r"""[“„”«‘‚](?P<inside>[^"“„”«»‘\n]{0,300}?)[”“»’‘"](?=\s*(?:[,:=.\]}#]|$))"""
_SLIPS = rf"{_CURLY}|(?P<space>[^\S \t\n]|\u200b)|(?P<minus>−)|(?P<flag>\b(?i:true|false)\b(?=[ \t]*(?:[,\]}}#]|$)))"
_TOML_SLIPS = (
    rf"(?P<text>{_TOML_TEXT})|(?P<comma>(?<==)[ \t]*[+-]?\d+,\d+(?=[ \t]*(?:#|$)))|{_SLIPS}"
    r"|(?P<word>[\w\u0300-\u1dff-]+)"
)
_JSON_SLIPS = rf"(?P<text>{_STRING})|{_SLIPS}|(?P<spare>//.*|,(?=\s*+[\]}}]))"
_UNQUOTED = r"""^[ \t]*([\w.-]+)[ \t]*=[ \t]*([^\s"'\[{#][^\n"'#]*)"""
_NEEDS_NO_QUOTES = r"true|false|[+-]?(?:0|[1-9][0-9_]*)(?:\.[0-9_]+)?(?:[eE][+-]?[0-9]+)?"


def parse_toml(text: str) -> dict[str, Any]:
    _check_nesting(re.sub(_TOML_TEXT, "", text))
    try:
        return parse_plain(text) or tomllib.loads(text)
    except ValueError:
        text = re.sub(_TOML_SLIPS, _mended, text, flags=re.M)
        _check_nesting(re.sub(_TOML_TEXT, "", text))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ModelError(*_toml_faults(text, str(error))) from None
    except ValueError:
        raise ModelError("holds a number with thousands of digits. Shorten it.") from None


def parse_json(text: str) -> Any:
    _check_nesting(re.sub(_STRING, "", text))
    try:
        return _strict_json(text)
    except json.JSONDecodeError:
        text = re.sub(_JSON_SLIPS, _mended, text, flags=re.M)
        _check_nesting(re.sub(_STRING, "", text))
    try:
        return _strict_json(text)
    except json.JSONDecodeError as error:
        near = text[max(error.pos - 30, error.pos - error.colno + 1) : error.pos + 30].split("\n")[0].strip()
        raise ModelError(
            f"line {error.lineno}, column {error.colno}: is not valid JSON ({_lower(error.msg.removesuffix(' at'))}) "
            f'near {quoted(near)}. Put keys and quantities in double quotes, like "25 mm", and commas between entries.'
        ) from None


def _strict_json(text: str) -> Any:
    # NaN and Infinity are left to the fields, which refuse them by name.
    table = json.loads(text, object_pairs_hook=_without_twins, parse_int=_integer)
    if re.search(r"\\u[dD]", text) and (half := re.search("[\ud800-\udfff]", json.dumps(table, ensure_ascii=False))):
        raise ModelError(f"{quoted(half[0])} is only half of a character. Complete the escape, or remove it.")
    return table


def _integer(digits: str) -> float:
    return int(digits) if len(digits) < 20 else float(digits)


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        twins = [key for key, times in Counter(key for key, _ in pairs).items() if times > 1]
        raise ModelError(*(f"{quoted(key)} is given twice in one table. Keep one, or rename one." for key in twins))
    return table


def _check_nesting(skeleton: str) -> None:
    """`skeleton` is the file without its strings and comments. The parsers recurse, and are slow on long keys."""
    brackets = re.sub(r"[^\[\]{}]+", "", skeleton)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > limits.NESTING for depth in depths) or re.search(rf"(?:\.[^.,=\n]*+){{{limits.NESTING}}}", skeleton):
        raise ModelError(f"is nested deeper than the limit of {limits.NESTING} levels. Look for unclosed brackets.")


def _mended(match: re.Match[str]) -> str:
    found = match[0]
    match match.lastgroup:
        case "inside":
            return f'"{match["inside"]}"'
        case "space":
            return " "
        case "minus":
            return "-"
        case "flag":
            return found.lower()
        case "comma":
            return f' "{found.strip()}"'
        case "word" if not found.isascii():
            return f'"{found}"'
        case "spare":
            return ""
    return found


def _toml_faults(text: str, message: str) -> list[str]:
    cause, _, place = message.rpartition(" (at ")
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[1]), len(lines)) if (found := re.match(r"line (\d+)", place)) else len(lines)
    # The parser stops at the first fault, but whoever leaves out quotes tends to do so throughout.
    unquoted = dict(islice(_unquoted_values(lines, number), MOST_FAULTS_SHOWN + 1))
    line = lines[number - 1].strip()
    first = unquoted.get(number) or f"{quoted(line)} is not valid TOML ({_lower(cause)}). {_remedy(cause, line)}"
    return [f"line {place}: {fault}" for place, fault in ({number: first} | unquoted).items()]


def _unquoted_values(lines: list[str], first: int) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines[first - 1 :], first):
        if (match := re.match(_UNQUOTED, line)) and not re.fullmatch(_NEEDS_NO_QUOTES, match[2].strip()):
            key = match[1][: limits.NAME_CHARACTERS]
            yield number, f"the value of {key} needs quotes. Write {key} = {quoted(match[2].strip())}."


def _remedy(cause: str, line: str) -> str:
    if "twice" in cause or "overwrite" in cause or "Duplicate" in cause or "redefine" in cause:
        return "It is given twice: keep one, or rename one."
    if "\\" in line:
        return "Write a backslash twice, or put the text in single quotes."
    if line.count('"') % 2 or "Unterminated" in cause:
        return "Close the quotes."
    if line.startswith("[") and "declaration" in cause:
        return 'Write a heading like [edges.line], with quotes round a name that has spaces: [edges."main line"].'
    if line.startswith(("//", ";")):
        return "Start a comment with #."
    if "array" in cause or "inline table" in cause:
        return 'Put quantities in quotes, like "25 mm", with commas between entries, and close each bracket.'
    return 'Write one key = value on each line, like diameter = "25 mm", and start a comment with #.'


def _lower(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:100]

"""Tables to TOML and JSON text, laid out as a person would write them."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

_WIDTH = 100


def toml_text(table: Mapping[str, Any]) -> str:
    return "\n".join(_toml_lines(table, ())) + "\n"


def json_text(table: Mapping[str, Any]) -> str:
    return _json(table, "") + "\n"


def _toml_lines(table: Mapping[str, Any], path: tuple[str, ...]) -> Iterator[str]:
    tables = {key: value for key, value in table.items() if isinstance(value, Mapping)}
    # [nodes] and [edges] need no heading of their own, but a node without fields does.
    if path and (len(path) > 1 or len(tables) < len(table)):
        yield f"\n[{'.'.join(map(_toml_key, path))}]"
    for key, value in table.items():
        if key not in tables:
            yield f"{_toml_key(key)} = {_value(value, '')}"
    for key, value in tables.items():
        yield from _toml_lines(value, (*path, key))


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _inline(key)


def _json(value: Any, indent: str) -> str:
    if not isinstance(value, Mapping) or not value:
        return _value(value, indent)
    inner = indent + "  "
    entries = (f"{inner}{_inline(key)}: {_json(item, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(entries) + f"\n{indent}}}"


def _value(value: Any, indent: str) -> str:
    """A list that is too long for a line gets one point, or as many numbers as fit, on each."""
    text = _inline(value)
    if len(text) <= _WIDTH or not isinstance(value, list):
        return text
    items = [_inline(item) for item in value]
    across = 1 if isinstance(value[0], list) else max(_WIDTH // (max(map(len, items)) + 2), 1)
    rows = (f"{indent}  {', '.join(items[start : start + across])}" for start in range(0, len(items), across))
    return "[\n" + ",\n".join(rows) + f"\n{indent}]"


def _inline(value: Any) -> str:
    """Text, numbers, flags and lists of them are written alike in TOML and JSON."""
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if not isinstance(value, str):
        return json.dumps(value)
    escaped = value.replace("\\", "\\\\").replace('"', '\\"')
    if not escaped.isprintable():
        escaped = re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff]", lambda match: f"\\u{ord(match[0]):04x}", escaped)
    return f'"{escaped}"'

"""A short cut for the plain TOML in which large models are written, several times as fast as tomllib."""

import json
import re
from typing import Any

_KEY = r"[A-Za-z0-9_-]+"
_TEXT = r'"[^"\\\x00-\x1f\x7f]*"'
# Numbers, flags and lists of them read alike in JSON, which checks them.
_OTHER = rf"[-+.0-9eE]+|true|false|\[(?:{_TEXT}|[-+.0-9eE, \n\[]++|\])*\]"
_LINE = re.compile(
    rf"(?:({_KEY}) = (?:({_TEXT})|({_OTHER}))|\[({_KEY}(?:\.{_KEY})*)\]|#[^\x00-\x1f\x7f]*)\n+|([\s\S]+)"
)


def parse_plain(text: str) -> dict[str, Any] | None:
    """The tables, or None if the text holds anything but headings, comments and simple `key = value` lines."""
    top: dict[str, Any] = {}
    table = top
    for key, string, other, heading, rest in _LINE.findall(text.lstrip("\n") + "\n"):
        if heading:
            *parents, key = heading.split(".")
            table = top
            for parent in parents:
                if not isinstance(table := table.setdefault(parent, {}), dict):
                    return None
        if rest or key in table:
            return None
        if string:
            table[key] = string[1:-1]
        elif heading:
            table = table.setdefault(key, {})
        elif other:
            try:
                table[key] = json.loads(other)
            except ValueError:
                return None
    return top

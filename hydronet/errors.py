"""The two ways a run can fail, and the wording helpers that messages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Self

MOST_FAULTS_SHOWN = 20
_MOST_NAMES_COMPARED = 5000


class HydronetError(Exception):
    """Base of every error that hydronet raises on purpose. `faults` holds one sentence for each thing wrong."""

    exit_status = 1

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        hidden = len(self.faults) - MOST_FAULTS_SHOWN
        return "\n".join([*self.faults[:MOST_FAULTS_SHOWN], *([f"... and {hidden} more."] if hidden > 0 else [])])

    def within(self, place: str | None) -> Self:
        """The same error, with `place` (a file or an element) in front of each fault that lacks it."""
        if not place:
            return self
        return type(self)(*(fault if fault.startswith(f"{place}: ") else f"{place}: {fault}" for fault in self.faults))


class ModelError(HydronetError, ValueError):
    """The input is wrong or contradicts itself."""

    exit_status = 2


class SolveError(HydronetError):
    """The input is well formed, but no physical solution was found."""

    exit_status = 3


class located:
    """Put `place` in front of any hydronet error raised inside. Several times faster than a generator would be."""

    def __init__(self, place: str | None) -> None:
        self._place = place

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, HydronetError):
            raise error.within(self._place) from None


def quoted(text: object) -> str:
    """A user's text in quotes, cut short and with control characters spelt out."""
    shown = str(text)
    return f'"{printable(shown if len(shown) <= 80 else shown[:77] + "...")}"'


def printable(text: str) -> str:
    """The text with anything that a terminal would obey replaced by its escape."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names in quotes, joined as in a sentence.

    >>> listed(["a", "b", "c"], most=2)
    '"a", "b" and 1 more'
    """
    shown = [quoted(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def nearest(word: object, known: Iterable[str]) -> str | None:
    """The known word that `word` most likely stands for."""
    by_lower_case = {name.lower(): name for name in islice(known, _MOST_NAMES_COMPARED)}
    matches = get_close_matches(str(word)[:100].lower(), by_lower_case, n=1, cutoff=0.6)
    return by_lower_case[matches[0]] if matches else None


def suggestion(word: object, known: Iterable[str], most: int = 30) -> str:
    """A sentence that offers the nearest known word, or else the choices."""
    choices = list(known)
    if match := nearest(word, choices):
        return f"Did you mean {quoted(match)}?"
    return f"The choices are {listed(choices, most)}." if choices else "There are none to choose from."

"""What a plot is asked to show, checked before anything is drawn."""

from collections.abc import Collection
from typing import TypeVar

from hydronet.components import Component
from hydronet.errors import ModelError, listed, quoted, suggestion
from hydronet.plots.names import short
from hydronet.results import Result
from hydronet.results.profile import Profile
from hydronet.results.views import EdgeResult

T = TypeVar("T")


def require(given: object, wanted: type[T], maker: str) -> T:
    if not isinstance(given, wanted):
        raise ModelError(f"this needs what hn.{maker} returns, not a {type(given).__name__}. Call that first.")
    return given


def one_of(given: object, known: Collection[str], what: str) -> str:
    if not isinstance(given, str) or given not in known:
        raise ModelError(f"{what} {quoted(given)} is not known. {suggestion(given, known)}")
    return given


def edge_of_type(result: Result, name: str | None, types: tuple[type[Component], ...], what: str) -> str:
    """The name, which may be left out where only one edge is of these types."""
    edges = require(result, Result, "solve").network.edges
    if name is not None and isinstance(edges[one_of(name, edges, "edge")].component, types):
        return name
    fitting = [key for key, edge in edges.items() if isinstance(edge.component, types)]
    if name is None and len(fitting) == 1:
        return fitting[0]
    fault = "" if name is None else f"edge {quoted(name)} is of type {edges[name].component.type}. "
    choices = f"Name one of {listed(fitting)}." if fitting else "The model has none."
    raise ModelError(f"{fault}This plot is of one {what}. {choices}")


def profile_of(edge: EdgeResult) -> Profile:
    if edge.profile is None:
        raise ModelError(f"edge {quoted(edge.name)} is closed, so there is no flow to show along it.")
    return edge.profile


def heading(name: str, tube: int | None) -> str:
    return short(name) if tube is None else f"{short(name)}, tube {tube}"

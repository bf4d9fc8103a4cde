"""What the answers of size, balance, sensitivity and uncertainty share."""

from dataclasses import dataclass

from hydronet.errors import printable
from hydronet.network import Network
from hydronet.results import Result
from hydronet.results.alerts import ResultWarning


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """`result` is the steady state of `network`. `warnings` holds its warnings and the study's own."""

    result: Result
    warnings: list[ResultWarning]

    @property
    def network(self) -> Network:
        return self.result.network

    def as_text(self) -> str:
        """The tables, without the warnings."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join([self.as_text(), *(printable(f"warning: {warning}") for warning in self.warnings)])

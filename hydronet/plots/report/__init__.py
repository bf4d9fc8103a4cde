"""One HTML file that shows a reviewer what was solved, what came out, and where each number came from."""

from hydronet.plots.report.page import write_report

__all__ = ["write_report"]

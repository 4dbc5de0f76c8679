"""The report of a fill, as a table."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

_HEADER = ["variable", "gaps", "filled", "expected error (RMSE)", "plain guess's error", "trusted"]
_MOST_ROWS = 60


class Report(dict[str, Any]):
    """The JSON that `modewise fill` prints. Its keys are attributes too, and it shows as a table of the variables.

    `reading` has the notes on how the data was read, such as which columns were carried along.
    """

    reading: Sequence[dict[str, Any]] = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def to_frame(self) -> Any:
        """Gives the variables as a pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame(self["variables"]).set_index("name")

    def _rows(self) -> list[list[str]]:
        def error(variable: dict[str, Any], key: str) -> str:
            return f"{variable[key]:.3g}" if variable[key] is not None else "untested" if variable["filled"] else ""

        def trusted(variable: dict[str, Any]) -> str:
            return "" if not variable["filled"] else "yes" if variable["trusted"] else f"no. {variable.get('warning', '')}"

        shown = self["variables"][:_MOST_ROWS]
        return [[v["name"], str(v["gaps"]), str(v["filled"]), error(v, "rmse"), error(v, "baseline"), trusted(v)] for v in shown]

    def _remarks(self) -> list[str]:
        hidden = len(self["variables"]) - _MOST_ROWS
        return [
            *([f"{hidden} more variables are in to_frame()."] if hidden > 0 else []),
            f"Filled {self['filled']} of {self['gaps']} gaps.",
            *(f"Left empty: {left['count']}. {left['message']}" for left in self["left"]),
            *(note["message"] for note in [*self.reading, *self["notes"]]),
        ]

    def __repr__(self) -> str:
        rows = [_HEADER, *self._rows()]
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
        return "\n".join(lines + self._remarks())

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(line("td", row) for row in self._rows())
        remarks = "<br>".join(map(escape, self._remarks()))
        # The classes keep Jupyter from reading names with dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore"><table><thead>{line("th", _HEADER)}</thead><tbody>{body}</tbody></table><p>{remarks}</p></div>'

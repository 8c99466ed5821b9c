"""Small tables of text, for a notebook and for LaTeX."""

from collections.abc import Iterable, Sequence
from html import escape

Cells = Sequence[str]


def html_table(header: Cells, rows: Iterable[Cells]) -> str:
    def row(tag: str, cells: Cells) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    head = f"<thead>{row('th', header)}</thead>" if header else ""
    return f"<table>{head}<tbody>{''.join(row('td', cells) for cells in rows)}</tbody></table>"


def latex_table(alignment: str, header: Cells, rows: Iterable[Cells]) -> str:
    def row(cells: Cells) -> str:
        # MathJax would print the backslash of an escape inside \text.
        return " & ".join(r"\_".join(rf"\text{{{part}}}" for part in cell.split("_")) for cell in cells)

    head = rf"{row(header)} \\ \hline " if header else ""
    return rf"\begin{{array}}{{{alignment}}} {head}" + r" \\ ".join(map(row, rows)) + r" \end{array}"

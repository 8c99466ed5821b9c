"""Small tables of text, for a terminal, a notebook and for LaTeX."""

import re
from collections.abc import Iterable, Sequence
from html import escape

Cells = Sequence[str]

_ESCAPES = {z: f"\\{z}" for z in "_$%#&{}"} | {"^": r"{\wedge}", "~": r"{\sim}", "\\": r"{\backslash}"}


def text_table(alignment: str, header: Cells, rows: Iterable[Cells]) -> str:
    """``alignment`` has an l or an r for each column."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    cells = (
        (cell.ljust(n) if side == "l" else cell.rjust(n) for cell, side, n in zip(line, alignment, widths))
        for line in lines
    )
    return "\n".join("   ".join(line).rstrip() for line in cells)


def html_table(header: Cells, rows: Iterable[Cells]) -> str:
    def row(tag: str, cells: Cells) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    head = f"<thead>{row('th', header)}</thead>" if header else ""
    return f"<table>{head}<tbody>{''.join(row('td', cells) for cells in rows)}</tbody></table>"


def latex_table(alignment: str, header: Cells, rows: Iterable[Cells]) -> str:
    def row(cells: Cells) -> str:
        # MathJax would print the backslash of an escape inside \text.
        parts = (re.split(r"([_$%#&{}^~\\])", cell) for cell in cells)
        return " & ".join("".join(_ESCAPES.get(z, rf"\text{{{z}}}") for z in part if z) for part in parts)

    head = rf"{row(header)} \\ \hline " if header else ""
    return rf"\begin{{array}}{{{alignment}}} {head}" + r" \\ ".join(map(row, rows)) + r" \end{array}"

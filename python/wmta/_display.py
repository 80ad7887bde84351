"""What a notebook shows. Users' text is escaped here, or by the drawing that it is in."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence

from ._native import Tuple

_MOST_ROWS = 100


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], caption: str = "") -> str:
    def cells(tag: str, row: Sequence[object]) -> str:
        # The classes keep MathJax from reading a text between two dollar signs.
        start = f'<{tag} class="tex2jax_ignore mathjax_ignore" style="text-align: left; white-space: pre">'
        shown = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row)
        return "<tr>" + "".join(f"{start}{text(cell)}</{tag}>" for cell in shown) + "</tr>"

    body = "".join(cells("td", row) for row in rows)
    return f"<table><thead>{cells('th', headings)}</thead><tbody>{body}</tbody></table>{paragraph(caption)}"


def text(plain: str) -> str:
    # A dollar sign in an element of its own begins no formula, also where the classes are not heeded.
    return html.escape(plain).replace("$", "<span>$</span>")


def paragraph(plain: str) -> str:
    return f'<p class="tex2jax_ignore mathjax_ignore">{text(plain)}</p>' if plain else ""


def figure(svg: str) -> str:
    style = "background: white; color: black; overflow: auto; width: fit-content; max-width: 100%"
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{svg}</div>'


class Tuples(list[Tuple]):
    """A list of tuples, best first, which a notebook shows as a table."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        if not self:
            return paragraph("No tuple.")
        headings = [f"strings[{place}]" for place in range(len(self[0].strings))]
        rows = ([*(string or "ε" for string in it.strings), it.weight] for it in self[:_MOST_ROWS])
        rest = f"and {len(self) - _MOST_ROWS:,} more" if len(self) > _MOST_ROWS else ""
        return table([*headings, "weight"], rows, rest)


class Drawing(str):
    """The text of a drawing or a plot. A notebook shows one in SVG."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        return figure(self) if self.lstrip().startswith("<svg") else None


class Steps(list[tuple[str, str, str]]):
    """The stages of some constructions: the title, the steps in words and the SVG drawing of each."""

    __slots__ = ()

    def __str__(self) -> str:
        return "\n".join(steps for _, steps, _ in self)

    def _repr_html_(self) -> str:
        return "".join(
            f"{figure(svg)}<details open><summary>{text(title)}</summary><pre>{html.escape(steps)}</pre></details>"
            for title, steps, svg in self
        ) or paragraph("Nothing was built that has steps.")

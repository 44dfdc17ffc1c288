"""Rich output that takes no text for markup and fits whatever the terminal can encode."""

from collections.abc import Iterable, Sequence

from rich.box import SIMPLE_HEAD, Box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ..content.formatting import printable

GAP = 2
"""The spaces between two columns of a `bare_table`."""

_UNLIMITED = 10_000
_ASCII_HEAD = Box(str(SIMPLE_HEAD).replace("\N{BOX DRAWINGS LIGHT HORIZONTAL}", "-"), ascii=True)


def literal(console: Console, text: str, style: str = "") -> Text:
    """Return text to be shown as it is. What the terminal cannot encode is spelled out."""
    lines = "\n".join(printable(line) for line in text.split("\n"))
    encoding = console.encoding
    return Text(lines.encode(encoding, "backslashreplace").decode(encoding), style=style)


def width_of(console: Console, *texts: str) -> int:
    """Return the cells that the longest line of these texts takes."""
    lines = literal(console, "\n".join(dict.fromkeys(texts))).split("\n", allow_blank=True)
    return max(line.cell_len for line in lines)


def bare_table(console: Console, *columns: tuple[str, int | None, bool]) -> Table:
    """Return a table with a rule under its header and no other lines.

    Each column is a title, a width, and whether it holds text, which folds, or figures.
    """
    return Table(
        *(
            Column(
                literal(console, title),
                width=width,
                justify="left" if is_text else "right",
                no_wrap=not is_text,
                overflow="fold",
            )
            for title, width, is_text in columns
        ),
        box=_ASCII_HEAD if console.options.ascii_only else SIMPLE_HEAD,
        padding=(0, GAP - 1, 0, 0),
        show_edge=False,
        pad_edge=False,
    )


def print_table(console: Console, table: Table) -> None:
    """Print a table at its own width, even past the console's, and without trailing spaces."""
    lines = console.render_lines(table, console.options.update(width=_UNLIMITED), pad=False)
    texts = [Text.assemble(*((part.text, part.style or "") for part in line)) for line in lines]
    for text in texts:
        text.rstrip()
    console.print(Text("\n").join(texts), soft_wrap=True)


def print_paragraph(console: Console, text: str, style: str = "") -> None:
    """Print text in full, with its later lines indented."""
    lines = literal(console, text, style).wrap(console, max(1, console.width - 2), overflow="fold")
    for index, line in enumerate(lines):
        line.rstrip()
        console.print(Text("  " if index else "") + line, soft_wrap=True)


def print_rows(console: Console, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table with labels in its first column, which may fold, and figures in the rest."""
    lines = [header, *rows]
    widths = [width_of(console, *column) for column in zip(*lines, strict=True)]
    room = max(console.width // 4, console.width - sum(width + GAP for width in widths[1:]))
    figures = ((title, None, False) for title in header[1:])
    table = bare_table(console, (header[0], min(widths[0], room), True), *figures)
    for row in lines[1:]:
        table.add_row(*(literal(console, text) for text in row))
    print_table(console, table)

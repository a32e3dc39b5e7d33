"""Splits a table's first lines into cells, and so finds its separator and its quote."""

import re
from typing import NamedTuple

TITLE_LINES = 20  #: the most that may stand above the rows, not counting comments and blank lines
_SEPARATORS = "\t;,|"


class Row(NamedTuple):
    place: int  #: in the sample
    cells: list[str]


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?", cell))


def split(line: str, separator: str, quote: str) -> list[str]:
    if quote not in line:
        cells = line.split(separator or None)
    elif separator:
        cell = rf"[ ]*(?:{quote}((?:[^{quote}]|{quote}{quote})*){quote}?)?([^{re.escape(separator)}]*)."
        cells = [a.replace(quote * 2, quote) + b for a, b in re.findall(cell, line + separator)]
    else:
        cells = ["".join(parts) for parts in re.findall(rf"{quote}((?:\\.|[^{quote}])*){quote}|(\S+)", line)]
    if not separator:  # cut a trailing comment
        cells = cells[: next((i for i, cell in enumerate(cells) if i and cell in ("#", "%")), None)]
    return [cell.strip().strip("\u200b") for cell in cells]


def find_separator(lines: list[str], quote: str, tabular: bool) -> str:
    """The separator that most of the later lines agree on. Integers in the first two fields decide ties."""
    lines = lines[min(TITLE_LINES, len(lines) // 2) :]
    tables = {s: [split(line, s, quote) for line in lines] for s in ("", *_SEPARATORS)}

    def share(separator: str, test: "re.Pattern[str] | None" = None) -> float:
        rows = [cells for cells in tables[separator] if len(cells) >= 2]
        if test is not None:
            rows = [cells for cells in rows if test.fullmatch(f"{cells[0]}\n{cells[1]}")]
        return len(rows) / max(len(lines), 1)

    integers = re.compile(r"[-+]?\d+(\.0*|,00?)?\n[-+]?\d+(\.0*|,00?)?")
    present = [s for s in _SEPARATORS if share(s) >= 0.5 and share(s) >= max(map(share, _SEPARATORS)) - 0.2]
    if share("", integers) >= 0.5 and not (
        present == ["\t"] and share("\t", integers) >= share("", integers)
    ):
        best = max(present, key=lambda s: share(s, integers), default="")
        return best if share(best, integers) > share("", integers) else ""
    if not present:
        return ""
    # Where several occur, prefer one that gives every row the same width.
    best = min(present, key=lambda s: len({len(cells) for cells in tables[s]}) > 1)
    third = r"\{" if tabular else r"[-\d{]"  # networkx's data, or a weight
    weighted = all(len(c) > 2 and best not in c[0] + c[1] and re.match(third, c[2]) for c in tables[""])
    return "" if weighted and best != "\t" else best


def find_quote(lines: list[str]) -> str:
    """The single quote only if most lines have a cell in such quotes."""
    singly = sum(bool(re.search(r"(^|[\s,;|])'[^']*'\s*($|[\s,;|])", line)) for line in lines)
    return "'" if singly * 2 > len(lines) and not any(re.search('["{]', line) for line in lines) else '"'

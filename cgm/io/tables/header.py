"""Finds a table's header among its first rows, and the columns that hold the endpoints."""

import re
from collections import Counter
from typing import NamedTuple

from cgm.io.lines import shown
from cgm.io.source import Source
from cgm.io.tables.cells import TITLE_LINES, Row, is_number

#: The usual names of the endpoints' columns, without case, punctuation and the words of `_NOISE`.
_NAMES = re.findall(
    r"(\w+)-(\w+)",
    "source-target from-to src-dst src-dest src-tgt src-trg source-destination source-dest source-sink "
    "origin-destination origin-dest orig-dest start-end tail-head parent-child sender-receiver "
    "sender-recipient ego-alter upstream-downstream left-right first-second row-col row-column "
    "quelle-ziel von-nach origen-destino origem-destino source-cible u-v f-t s-t i-j a-b x-y o-d 1-2 0-1",
)
_NOISE = "node|vertex|index|idx|name|label|id"
_ROW_ID = "|id|index|no|nr|row|edge|edgeid|link|linkid|fid|objectid|unnamed0"
_ATTRIBUTE = "w|weight|value|cost|length|distance|capacity|count|time|timestamp|type|directed"


class Head(NamedTuple):
    """What a table's first rows say."""

    above: int  #: how many lines of the sample come before the first edge
    columns: list[int]
    width: int = 0
    names: tuple[str, ...] = ()
    doubtful: tuple[str, ...] = ()
    direction: int = -1


def _simplified(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def _usual_columns(cells: list[str]) -> list[int] | None:
    """The columns whose names are a usual pair: source and target, or station1 and station2."""
    names = [_simplified(cell) if not is_number(cell) else "" for cell in cells[:200]]
    cores = [re.sub(_NOISE, "", name) for name in names]
    for first, second in _NAMES:
        if first in cores and second in cores:
            return [cores.index(first), cores.index(second)]
    for first, second in _NAMES:  # from_stop and to_stop; station1 and station2
        for i, name in enumerate(names):
            twins = [second + name[len(first) :]] if name.startswith(first) and len(first) > 1 else []
            if name.endswith(first) and (len(first) > 1 or first in "1a") and len(name) > len(first) + 2:
                twins.append(name[: -len(first)] + second)
            for twin in twins:
                if twin in names:
                    return [i, names.index(twin)]
    return None


def _named_columns(cells: list[str], wanted: list[str]) -> list[int] | None:
    for names, keys in ((cells, wanted), (list(map(_simplified, cells)), list(map(_simplified, wanted)))):
        if all(key and key in names for key in keys):
            return [names.index(key) for key in keys]
    return None


def _shape(cell: str) -> str:
    return "number" if is_number(cell) else "code" if any(map(str.isdigit, cell)) else "word"


class _Sample:
    """The first rows of a table, and the judgements on them."""

    def __init__(self, source: Source, rows: list[Row], first_line: int) -> None:
        self.source, self.rows, self.first_line = source, rows, first_line
        self.later = rows[min(TITLE_LINES, len(rows) // 2) :]
        self.width = Counter(len(row.cells) for row in reversed(self.later)).most_common(1)[0][0]

    def line(self, row: Row) -> int:
        return self.first_line + row.place

    def usual_shape(self, column: int, below: Row) -> str | None:
        """What nearly all cells of a column look like, below a row."""
        cells = [r.cells[column] for r in self.later if r.place > below.place and column < len(r.cells)]
        shapes = Counter(map(_shape, filter(None, cells))).most_common(1)
        return shapes[0][0] if shapes and shapes[0][1] * 2 > sum(map(bool, cells)) else None

    def recurs(self, row: Row, columns: list[int]) -> bool:
        """Whether one of these cells is also an endpoint in another row, which makes it a vertex."""
        mine = {row.cells[c] for c in columns if c < len(row.cells) and not is_number(row.cells[c])}
        others = (r.cells for r in self.rows if r.place > row.place and r.cells != row.cells)
        return any(c < len(cells) and cells[c] in mine for cells in others for c in columns)

    def resembles(self, row: Row, columns: list[int]) -> bool:
        """Whether these cells follow a pattern of the endpoints below, as v1 and v2 do above v3."""

        def patterns(cells: list[str]) -> set[str]:
            ends = (
                cells[c]
                for c in columns
                if c < len(cells) and (len(cells[c]) == 1 or _shape(cells[c]) != "word")
            )
            return {"letter" if end.isalpha() else re.sub(r"\d+", "0", end) for end in ends}

        below = (r.cells for r in self.rows if r.place > row.place and r.cells != row.cells)
        return any(map(patterns(row.cells).intersection, map(patterns, below)))

    def heads_columns(self, row: Row, columns: "list[int] | range") -> bool:
        """Whether a row has a word above a column of numbers."""
        return any(
            c < len(row.cells) and not is_number(row.cells[c]) and self.usual_shape(c, row) == "number"
            for c in columns
        )

    def names_columns(self, row: Row, columns: list[int]) -> bool:
        """Whether usual names such as `a b` head the columns, and are no edge."""
        if self.heads_columns(
            row, [c for c in range(self.width) if c not in columns and row.cells[c : c + 1] != [""]]
        ):
            return True
        alone = all(r.cells == row.cells for r in self.rows if r.place > row.place)
        if alone and all(len(row.cells[c]) == 1 for c in columns):
            return False
        return not self.recurs(row, columns) and not self.resembles(row, columns)

    def usual_header(self) -> tuple[Row, list[int]] | None:
        for row in self.rows[:TITLE_LINES]:
            columns = _usual_columns(row.cells)
            fits = len(row.cells) <= self.width + 1 + row.cells.count("")
            if columns is not None and fits and self.names_columns(row, columns):
                return row, columns
            if self.recurs(row, [0, 1]) or all(map(is_number, row.cells[:2])) and len(row.cells) > 1:
                break
        return None

    def is_title(self, row: Row, columns: list[int]) -> bool:
        """Whether a leading row is text above the table."""
        if row is self.rows[-1] or self.recurs(row, columns):
            return False
        cells = [row.cells[c] if c < len(row.cells) else "" for c in columns]
        if not any(map(is_number, cells)) and not all(cells):
            return True
        if all(map(is_number, cells)):
            return False
        if len(row.cells) != self.width and not all(map(is_number, row.cells[2:] or ["x"])):
            return all(cells) or len(row.cells) == 1
        return cells[0].endswith(":")

    def first_row(self, columns: list[int]) -> Row:
        """The first row that is not a title. Above numbers, a header is the last line of words."""
        rows = self.rows[:TITLE_LINES]
        for row, following in zip(rows, rows[1:], strict=False):
            stacked = all(self.heads_columns(r, [c]) for r in (row, following) for c in columns)
            if not self.is_title(row, columns) and not (stacked and not self.recurs(row, columns)):
                return row
        return rows[-1]

    def is_header(self, row: Row, columns: list[int]) -> bool:
        """Whether a row with unusual names is certainly a header."""
        if self.recurs(row, columns) or any(c >= len(row.cells) or is_number(row.cells[c]) for c in columns):
            return False
        others = [c for c in range(len(row.cells)) if c not in columns and row.cells[c]]
        return all(self.heads_columns(row, [c]) for c in columns) or self.heads_columns(row, others)

    def unnamed_columns(self, header: Row) -> list[int]:
        """The endpoints under a header with unusual names: the first two columns, after one of row ids."""
        names = list(map(_simplified, header.cells))
        while len(names) > 2 and not names[-1]:
            names.pop()
        attributes = [bool(re.fullmatch(_ATTRIBUTE, name)) for name in names]
        first = int(len(names) > 2 and bool(re.fullmatch(_ROW_ID, names[0])) and not attributes[2])
        if not all(attributes[first + 2 :]):
            listed = shown(", ".join(header.cells).encode())
            if first:
                cause = f"cannot tell which of {listed} are the endpoints; name them with --columns A B"
                raise self.source.error(cause, self.line(header))
            cause = f"took the first two of {listed} as the endpoints; --columns A B names them"
            self.source.warn(cause, self.line(header))
        return [first, first + 1]


def _find_header(sample: _Sample, comment: Row | None) -> tuple[Row | None, list[int]]:
    """The header, if there is one, and the endpoints' columns. It may be the last leading comment."""
    options, source = sample.source.options, sample.source
    wanted = [str(column) for column in options.columns or ()]
    if wanted and not all(name.isascii() and name.isdigit() for name in wanted):
        for row in sample.rows[:TITLE_LINES] + ([comment] if comment else []):
            if (columns := _named_columns(row.cells, wanted)) is not None:
                return row, columns
        row = sample.first_row([0, 1])
        listed = shown(", ".join(row.cells).encode())
        cause = f"found no columns named {wanted[0]!r} and {wanted[1]!r} in {listed}"
        raise source.error(cause, sample.line(row))
    columns = [int(name) - 1 for name in wanted] or [0, 1]
    if min(columns) < 0 or max(columns) >= 2**31:
        raise source.error("--columns counts from 1")
    if options.header is False:
        return None, columns
    if (usual := sample.usual_header()) is not None:
        return usual[0], columns if wanted else usual[1]
    row = sample.first_row(columns)
    indexed = len(row.cells) > 2 and not row.cells[0] and row is sample.rows[0]
    if options.header or indexed or sample.is_header(row, columns):
        return row, columns if wanted else sample.unnamed_columns(row)
    if (
        comment
        and not wanted
        and len(comment.cells) == sample.width
        and (named := _usual_columns(comment.cells))
    ):
        return comment, named
    return None, columns


def _has_row_names(sample: _Sample, header: Row) -> bool:
    """Whether rows start with a running number that has no name in the header, as R and pandas print them."""
    rows = [row.cells for row in sample.rows if row.place > header.place]
    if len(rows) < 3 or any(len(cells) != len(header.cells) + 1 or not cells[-1] for cells in rows):
        return False
    return any([cells[0] for cells in rows] == [str(i + base) for i in range(len(rows))] for base in (0, 1))


def _direction_column(sample: _Sample, header: Row) -> int:
    """The column that marks some rows as undirected, as GMNS and Gephi have one; or -1."""
    rows = [row.cells for row in sample.rows if row.place > header.place]
    for column, name in enumerate(map(_simplified, header.cells)):
        values = {cells[column].lower() for cells in rows if column < len(cells)}
        if name == "directed" or (name == "type" and values & {"directed", "undirected"}):
            return column
    return -1


def find_head(source: Source, rows: list[Row], comment: Row | None, first_line: int) -> Head:
    """Judge a sample that starts on `first_line`, and the `comment` just above it."""
    options, sample = source.options, _Sample(source, rows, first_line)
    header, columns = _find_header(sample, comment)
    if header is None:
        first = rows[0] if options.header is False else sample.first_row(columns)
        ends = tuple(first.cells[c] for c in columns if c < len(first.cells))
        usual = sample.recurs(first, columns) or (sample.resembles(first, columns) and ends != ("u", "v"))
        doubtful = options.header is None and len(ends) == 2 and not usual
        return Head(first.place, columns, doubtful=ends if doubtful else ())
    width, direction = len(header.cells), _direction_column(sample, header)
    names = tuple(header.cells[c] for c in columns if c < width and not is_number(header.cells[c]))
    by_position = options.columns is not None and str(options.columns[0]).isdigit()
    if header.place >= 0 and not by_position and _has_row_names(sample, header):
        columns, width, direction = [c + 1 for c in columns], width + 1, direction + (direction >= 0)
    return Head(header.place + 1, columns, width, names, direction=direction)

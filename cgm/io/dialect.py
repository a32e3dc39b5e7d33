"""Works out from a table's first lines what separates its fields, where its rows start, and which
columns hold the endpoints."""

import re
from collections import Counter
from typing import NamedTuple

from cgm.io.lines import Lines, shown
from cgm.io.source import Source
from cgm.kernels import parsing

SAMPLE_LINES = 100
TITLE_LINES = 20  #: the most that may stand above the rows, not counting comments and blank lines

#: The usual names of the endpoints' columns, without case, punctuation and the words of `_NOISE`.
_NAMES = [
    pair.split()
    for pair in [
        "source target",
        "from to",
        "src dst",
        "src dest",
        "src tgt",
        "src trg",
        "source destination",
        "source dest",
        "source sink",
        "origin destination",
        "origin dest",
        "orig dest",
        "start end",
        "tail head",
        "parent child",
        "sender receiver",
        "sender recipient",
        "ego alter",
        "upstream downstream",
        "left right",
        "first second",
        "row col",
        "row column",
        "quelle ziel",
        "von nach",
        "origen destino",
        "origem destino",
        "source cible",
        "u v",
        "f t",
        "s t",
        "i j",
        "a b",
        "x y",
        "o d",
        "1 2",
        "0 1",
    ]
]
_NOISE = ("node", "vertex", "index", "idx", "name", "label", "id")
_ROW_IDS = (
    "",
    "id",
    "index",
    "no",
    "nr",
    "row",
    "edge",
    "edgeid",
    "link",
    "linkid",
    "fid",
    "objectid",
    "unnamed0",
)
_WEIGHTS = (
    "w",
    "weight",
    "value",
    "cost",
    "length",
    "distance",
    "capacity",
    "count",
    "time",
    "timestamp",
    "type",
)
_SEPARATORS = "\t;,|"


class Dialect(NamedTuple):
    """How to read a table's rows."""

    separator: str  #: or "" for blanks
    quote: str
    columns: list[int]  #: of the endpoints, from 0
    width: int  #: the fields in a row, if a header says so; else 0
    header: list[str]  #: the names of those columns, if it has any
    doubtful: list[str]  #: the first row's endpoints, if it may be a header with unusual names
    line: int  #: where the rows start


class _Row(NamedTuple):
    index: int  #: in the sample
    cells: list[str]


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?", cell))


def _split(line: str, separator: str, quote: str) -> list[str]:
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


def _separator(lines: list[str], quote: str, tabular: bool) -> str:
    """The separator that most of the later lines agree on. Integers in the first two fields decide ties."""
    lines = lines[min(TITLE_LINES, len(lines) // 2) :]
    tables = {s: [_split(line, s, quote) for line in lines] for s in ("", *_SEPARATORS)}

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
    weighted = all(len(c) > 2 and best not in c[0] + c[1] and re.match(r"[-\d{]", c[2]) for c in tables[""])
    return "" if weighted and not tabular and best != "\t" else best


def _simplified(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def _usual_columns(cells: list[str]) -> list[int] | None:
    """The columns whose names are a usual pair: source and target, or station1 and station2."""
    names = [_simplified(cell) if not _is_number(cell) else "" for cell in cells[:200]]
    cores = [re.sub("|".join(_NOISE), "", name) for name in names]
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
    return "number" if _is_number(cell) else "code" if any(map(str.isdigit, cell)) else "word"


class _Sample:
    """The first rows of a table, and the judgements on them."""

    def __init__(self, source: Source, rows: list[_Row], first_line: int) -> None:
        self.source, self.rows, self.first_line = source, rows, first_line
        self.later = rows[min(TITLE_LINES, len(rows) // 2) :]
        self.width = Counter(len(row.cells) for row in reversed(self.later)).most_common(1)[0][0]

    def line(self, row: _Row) -> int:
        return self.first_line + row.index

    def usual_shape(self, column: int, below: _Row) -> str | None:
        """What nearly all cells of a column look like, below a row."""
        cells = [r.cells[column] for r in self.later if r.index > below.index and column < len(r.cells)]
        shapes = Counter(map(_shape, filter(None, cells))).most_common(1)
        return shapes[0][0] if shapes and shapes[0][1] * 2 > sum(map(bool, cells)) else None

    def recurs(self, row: _Row, columns: list[int]) -> bool:
        """Whether one of these cells is also an endpoint in another row, which makes it a vertex."""
        mine = {row.cells[c] for c in columns if c < len(row.cells) and not _is_number(row.cells[c])}
        others = (r.cells for r in self.rows if r.index > row.index and r.cells != row.cells)
        return any(c < len(cells) and cells[c] in mine for cells in others for c in columns)

    def heads_columns(self, row: _Row, columns: "list[int] | range") -> bool:
        """Whether a row has a word above a column of numbers."""
        return any(
            c < len(row.cells) and not _is_number(row.cells[c]) and self.usual_shape(c, row) == "number"
            for c in columns
        )

    def usual_header(self) -> tuple[_Row, list[int]] | None:
        for row in self.rows[:TITLE_LINES]:
            columns = _usual_columns(row.cells)
            if columns is not None and len(row.cells) <= self.width + 1 + row.cells.count(""):
                names = [row.cells[c] for c in columns]
                shapes = [self.usual_shape(c, row) for c in columns]
                lengths = {len(r.cells[c]) for r in self.later for c in columns if c < len(r.cells)}
                like_rows = shapes == list(map(_shape, names)) and (shapes[0] == "code" or lengths == {1})
                if not self.recurs(row, columns) and (
                    not like_rows or self.heads_columns(row, range(self.width))
                ):
                    return row, columns
            if self.recurs(row, [0, 1]) or all(map(_is_number, row.cells[:2])) and len(row.cells) > 1:
                break
        return None

    def is_title(self, row: _Row, columns: list[int]) -> bool:
        """Whether a leading row is text above the table."""
        if row is self.rows[-1] or self.recurs(row, columns):
            return False
        cells = [row.cells[c] if c < len(row.cells) else "" for c in columns]
        if not any(map(_is_number, cells)) and not all(cells):
            return True
        if all(map(_is_number, cells)):
            return False
        if len(row.cells) != self.width and not all(map(_is_number, row.cells[2:] or ["x"])):
            return all(cells) or len(row.cells) == 1
        return cells[0].endswith(":")

    def first_row(self, columns: list[int]) -> _Row:
        """The first row that is not a title. Above numbers, a header is the last line of words."""
        rows = self.rows[:TITLE_LINES]
        for row, following in zip(rows, rows[1:], strict=False):
            stacked = all(self.heads_columns(r, [c]) for r in (row, following) for c in columns)
            if not self.is_title(row, columns) and not (stacked and not self.recurs(row, columns)):
                return row
        return rows[-1]

    def is_header(self, row: _Row, columns: list[int]) -> bool:
        """Whether a row with unusual names is certainly a header."""
        if self.recurs(row, columns) or any(c >= len(row.cells) or _is_number(row.cells[c]) for c in columns):
            return False
        others = [c for c in range(len(row.cells)) if c not in columns and row.cells[c]]
        return all(self.heads_columns(row, [c]) for c in columns) or self.heads_columns(row, others)

    def unnamed_columns(self, header: _Row) -> list[int]:
        """The endpoints under a header with unusual names: the first two columns, after one of row ids."""
        names = list(map(_simplified, header.cells))
        while len(names) > 2 and not names[-1]:
            names.pop()
        first = int(len(names) > 2 and names[0] in _ROW_IDS and names[2] not in _WEIGHTS)
        if any(name not in _WEIGHTS for name in names[first + 2 :]):
            listed = shown(", ".join(header.cells).encode())
            if first:
                cause = f"cannot tell which of {listed} are the endpoints; name them with --columns A B"
                raise self.source.error(cause, self.line(header))
            cause = f"took the first two of {listed} as the endpoints; --columns A B names them"
            self.source.warn(cause, self.line(header))
        return [first, first + 1]


def _find_header(sample: _Sample, comment: _Row | None) -> tuple[_Row | None, list[int]]:
    """The header, if there is one, and the endpoints' columns. It may be the last leading comment."""
    options, source = sample.source.options, sample.source
    wanted = [str(column) for column in options.columns or ()]
    if wanted and not all(name.isascii() and name.isdigit() for name in wanted):
        for row in sample.rows[:TITLE_LINES] + ([comment] if comment else []):
            if (columns := _named_columns(row.cells, wanted)) is not None:
                return row, columns
        row = sample.first_row([0, 1])
        cause = f"found no columns named {wanted[0]!r} and {wanted[1]!r} in {shown(', '.join(row.cells).encode())}"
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


def _requested_separator(source: Source) -> str | None:
    given = source.options.delimiter
    separator = {"tab": "\t", "\\t": "\t", "space": "", " ": ""}.get(given or "", given)
    if separator and (len(separator) > 1 or not separator.isascii() or separator in '\0\n\r"+-.0123456789'):
        raise source.error(
            f"--delimiter takes tab, space or one character that is in no number, not {given!r}"
        )
    return separator


def _is_plain(sample: list[bytes]) -> bool:
    """Whether these are lines of blank-separated integers, as in most large files."""
    text = b"\n".join([*sample, b""])
    return parsing.pairs(text, b"#%")[1] < 0 and not any(mark in text for mark in (b",", b";"))


def sniff(lines: Lines) -> Dialect:
    """On rank 0: take all that stands above a table's rows, and say how to read those."""
    source, options = lines.source, lines.source.options
    separator, comment = _requested_separator(source), ""
    while ahead := lines.peek(1):
        text = ahead[0].decode().strip(" ")
        if hint := re.fullmatch(r'"?sep=([\t -~])"?[,;]*', text) if "sep=" in text else None:  # Excel's
            separator = hint[1].strip(" ") if separator is None else separator
        elif text.strip().startswith(("#", "%")):
            comment = text.strip().lstrip("#%")
        elif text.strip():
            break
        lines.take()
    ahead = lines.peek(SAMPLE_LINES)
    if not (separator or options.columns or options.header) and _is_plain(ahead):
        if source.format == "edgelist" or not comment:
            return Dialect("", '"', [0, 1], 0, [], [], lines.taken + 1)

    texts = {i: line[: 2**16].decode(errors="ignore") for i, line in enumerate(ahead)}
    texts = {
        i: text
        for i, text in texts.items()
        if text.strip(' \t,;"|')[:1] not in ("", "#", "%") or '"#' in text
    }
    singly = sum(bool(re.search(r"(^|[\s,;|])'[^']*'\s*($|[\s,;|])", text)) for text in texts.values())
    quote = "'" if singly * 2 > len(texts) and not any(re.search('["{]', t) for t in texts.values()) else '"'
    if separator is None:
        separator = _separator(list(texts.values()), quote, source.format == "csv")
    rows = [_Row(i, _split(text, separator, quote)) for i, text in texts.items()]
    if not (rows := [row for row in rows if any(row.cells)]):
        return Dialect(separator or ",", quote, [0, 1], 0, [], [], lines.taken + 1)

    sample = _Sample(source, rows, lines.taken + 1)
    header, columns = _find_header(sample, _Row(-1, _split(comment, separator, quote)) if comment else None)
    names, doubtful, width = [], [], 0
    if header is None:
        first = rows[0] if options.header is False else sample.first_row(columns)
        skipped = first.index
        ends = [first.cells[c] for c in columns if c < len(first.cells)]
        unusual = [len(end) > 1 and _shape(end) == "word" for end in ends]
        if options.header is None and unusual == [True, True] and not sample.recurs(first, columns):
            doubtful = ends
    else:
        skipped, width = header.index + 1, len(header.cells)
        names = [header.cells[c] for c in columns if c < width and not _is_number(header.cells[c])]
        if (
            header.index >= 0
            and _has_row_names(sample, header)
            and not str(options.columns and options.columns[0]).isdigit()
        ):
            columns, width = [c + 1 for c in columns], width + 1
        if lines.peek(skipped + 1)[skipped:][:1] and re.fullmatch(
            rb"[\s|,;:+]*[-=]{2}[-=\s|,;:+]*", ahead[min(skipped, len(ahead) - 1)]
        ):
            skipped += 1  # a rule under the header
    for _ in range(skipped):
        lines.take()
    return Dialect(separator, quote, columns, width, names, doubtful, lines.taken + 1)


def _has_row_names(sample: _Sample, header: _Row) -> bool:
    """Whether rows start with a running number that has no name in the header, as R and pandas print them."""
    rows = [row.cells for row in sample.rows if row.index > header.index]
    if len(rows) < 3 or any(len(cells) != len(header.cells) + 1 or not cells[-1] for cells in rows):
        return False
    return any([cells[0] for cells in rows] == [str(i + base) for i in range(len(rows))] for base in (0, 1))

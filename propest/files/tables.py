"""The reader for every table that users bring: delimited text or xlsx, as people really save them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import IO, NamedTuple

from propest.errors import InputError
from propest.files.cells import clean, decimal_mark, fold, read_number
from propest.files.streams import head_bytes, open_binary, size_of, text_lines

Row = tuple[int, list[str]]
HeaderTest = Callable[[Sequence[str]], bool]

#: The header must be among this many first lines.
HEADER_LINES = 200
_SAMPLE_CELLS = 50_000
_SEPARATORS = "\t;,|"
_SPACES = " "
_ONE_COLUMN = "\x1f"
# "#3" is somebody's label and "#N/A" a spreadsheet's error value.
_COMMENT = re.compile(r"#(?!\d|[A-Z/0]+[!?]$|N/A$)")
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s[(\[][^()\[\]]*[)\]](?!\S))?)')


@dataclass
class Table:
    """An open table. ``rows`` yields, once, each data row's line number and trimmed cells."""

    name: str
    #: Empty if the file has no header and the caller allowed that.
    header: tuple[str, ...]
    header_line: int
    rows: Iterator[Row]
    #: The first data rows, which ``rows`` also yields.
    sample: list[Row]
    fraction_read: Callable[[], float]
    #: Empty unless the table is delimited text.
    separator: str = ""

    @property
    def decimal_comma(self) -> bool:
        """Whether this is text that separates its cells otherwise and writes numbers with a comma."""
        return self.separator not in ("", ",") and self._decimal_marks == ","

    @cached_property
    def _decimal_marks(self) -> str:
        return decimal_mark(chain.from_iterable(cells for _, cells in self.sample))

    def column(self, *spellings: str) -> int | None:
        """Find the column of the first spelling that is present; case and punctuation do not count."""
        folded = [fold(heading) for heading in self.header]
        for spelling in map(fold, spellings):
            if folded.count(spelling) > 1:
                cause = f"two columns are called {self.header[folded.index(spelling)]!r}; rename one"
                raise InputError(cause, file=self.name, line=self.header_line)
            if spelling in folded:
                return folded.index(spelling)
        return None

    def number(self, row: Row, column: int) -> float | None:
        """Read one cell as a finite number, or None if it is blank, NA or NaN."""
        try:
            return read_number(row[1][column], self._decimal_marks)
        except InputError as error:
            heading = self.header[column] if column < len(self.header) else None
            raise InputError(error.cause, file=self.name, line=row[0], field=heading) from None


def _trimmed(cells: Iterable[str]) -> list[str]:
    result = list(map(str.strip, cells))
    joined = "".join(result)
    if "'" in joined or "\x1a" in joined or not joined.isascii():
        result = list(map(clean, result))
    while result and not result[-1]:
        result.pop()
    return result


def _split(line: str, separator: str) -> list[str]:
    if separator == _SPACES:
        return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
    if '"' not in line or _COMMENT.match(line):
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _text_rows(lines: Iterator[str], separator: str, first: int, name: str) -> Iterator[Row]:
    numbered = enumerate(lines, first)
    for number, line in numbered:
        if separator == _SPACES or '"' not in line or _COMMENT.match(line):
            yield number, _split(line, separator)
            continue
        # A quoted cell may run over several lines; the null marks the end of the file.
        following = chain([line], (text for _, text in numbered), ["\0"])
        try:
            cells = next(csv.reader(following, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = ["\0"]
        if "\0" in cells[-1]:
            raise InputError(
                'a quotation mark (") is never closed; close or remove it', file=name, line=number
            )
        yield number, cells


def _is_comment(cells: Sequence[str]) -> bool:
    return bool(_COMMENT.match(cells[0]))


def _uncommented(cells: list[str]) -> list[str]:
    return [cells[0].lstrip("# ") or cells[0], *cells[1:]] if cells else cells


class _Header(NamedTuple):
    """A row that passes for the header. Tuples compare so that the likeliest comes first."""

    commented: bool
    #: Nothing but spaces, or nothing at all, separates the cells, as in a title.
    loose: bool
    #: The next row does not fit under it, as under a title.
    misfit: bool
    index_in_head: int
    cells: list[str]


def _candidates(grid: Iterable[Iterable[str]], is_header: HeaderTest, loose: bool) -> Iterator[_Header]:
    waiting: list[_Header] = []
    for index, cells in enumerate(map(_trimmed, grid)):
        if cells and not _is_comment(cells):
            for header in waiting:
                misfit = len(cells) > len(header.cells) or (loose and len(cells) < len(header.cells))
                yield header._replace(misfit=misfit)
                if not (misfit or header.commented):
                    return
            waiting = []
        if cells and is_header(_uncommented(cells)):
            waiting.append(_Header(_is_comment(cells), loose, False, index, _uncommented(cells)))
    yield from waiting


def _find_text_header(head: list[str], is_header: HeaderTest) -> tuple[_Header, str] | None:
    found: list[tuple[_Header, str]] = []
    last = len(head)
    for separator in _SEPARATORS + _SPACES + _ONE_COLUMN:
        present = [separator == _ONE_COLUMN or separator in line for line in head[:last]]
        grid = (_split(line, separator) for line in head[:last] if any(present))
        for header in _candidates(grid, is_header, loose=separator not in _SEPARATORS):
            if present[header.index_in_head]:
                found.append((header, separator))
                if not any(header[:3]):
                    last = min(last, header.index_in_head + 10)
        if last < len(head) and separator == _SEPARATORS[-1]:
            break
    best = min(found, key=lambda pair: pair[0][:4], default=None)
    if best and best[1] == _SPACES:
        # "Compound name" is one heading, unless the test passes the line whatever else it holds.
        whole = " ".join(best[0].cells)
        if is_header([whole]) and not (is_header([f"{whole} x"]) or is_header([f"x {whole}"])):
            return best[0]._replace(cells=[whole]), _ONE_COLUMN
    return best


def _headerless_separator(head: list[str]) -> str:
    lines = [line for line in head if line.strip() and not _COMMENT.match(line)]
    for separator in "\t;":
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    # Commas are also part of names and of InChI.
    widths = {len(_split(line, ",")) for line in lines}
    inside = any(re.search(r"InChI=|(?<![\w.)\]])(?:\d\d?|N)'?,(?:\d\d?|N)'?[-,]", line) for line in lines)
    return "," if len(widths) == 1 and widths != {1} and not inside else _ONE_COLUMN


def _data_rows(rows: Iterable[Row], header: list[str], name: str, ragged: bool) -> Iterator[Row]:
    for line, raw in rows:
        cells = _trimmed(raw)
        # Files that were joined end to end repeat their header.
        if not cells or _is_comment(cells) or cells == header:
            continue
        if len(cells) > len(header) > 0 and not ragged:
            raise InputError(too_many_cells(len(cells), len(header)), file=name, line=line)
        yield line, cells + [""] * (len(header) - len(cells))


def too_many_cells(cells: int, headings: int) -> str:
    """Describe a row that is wider than its header."""
    return (
        f"the row has {cells} cells but the header has {headings}; "
        "name every column, and put quotes around cells that contain the separator"
    )


# The header's line number (0 if there is none), its cells, the rows after it, and the separator.
_Found = tuple[int, list[str], Iterator[Row], str]


@contextmanager
def _open_text(stream: IO[bytes], name: str, is_header: HeaderTest) -> Iterator[_Found]:
    with text_lines(stream, name) as lines:
        head = list(islice(lines, HEADER_LINES))
        if head and re.fullmatch(r'"?sep=.?"?\s*', head[0], re.IGNORECASE):
            head[0] = "\n"
        header, separator = _find_text_header(head, is_header) or (None, _headerless_separator(head))
        line = header.index_in_head + 1 if header else 0
        rows = _text_rows(chain(head[line:], lines), separator, line + 1, name)
        yield line, header.cells if header else [], rows, separator


@contextmanager
def _open_workbook(stream: IO[bytes], name: str, is_header: HeaderTest) -> Iterator[_Found]:
    from propest.files.workbook import open_sheets, sheet_rows

    with open_sheets(stream, name) as sheets:
        for sheet in sheets:
            rows = sheet_rows(sheet, name)
            head = list(islice(rows, HEADER_LINES))
            if header := min(_candidates((cells for _, cells in head), is_header, loose=False), default=None):
                line = header.index_in_head + 1
                yield line, header.cells, chain(head[line:], rows), ""
                return
        yield 0, [], sheet_rows(sheets[0], name) if sheets else iter(()), ""


@contextmanager
def open_table(
    source: Path | IO[bytes],
    *,
    is_header: HeaderTest,
    expected: str | None,
    name: str | None = None,
    ragged: bool = False,
) -> Iterator[Table]:
    """Open CSV, TSV, space-separated text or xlsx, told apart by content, and stream its rows.

    ``is_header`` recognises the header from its cells; titles above it, empty rows and ``#`` comments are
    skipped. ``expected`` describes the header for the message when none is found; None allows a table
    without one. Short rows are padded. A row wider than the header is refused unless ``ragged``.

    >>> import io
    >>> data = io.BytesIO(b"Run 7\\n\\nTime (s);O3 (ppb)\\n60;1,5\\n")
    >>> with open_table(data, is_header=lambda cells: "Time (s)" in cells, expected="a time column") as table:
    ...     [(row[0], table.number(row, 1)) for row in table.rows]
    [(4, 1.5)]
    """
    name = name or (str(source) if isinstance(source, Path) else "the table")
    with open_binary(source) as stream:
        size = size_of(stream)
        opener = _open_workbook if head_bytes(stream).startswith(b"PK\3\4") else _open_text
        with opener(stream, name, is_header) as (line, header, raw_rows, separator):
            if not header and expected is not None:
                cause = f"has no header row in its first {HEADER_LINES} lines; it needs {expected}"
                raise InputError(cause, file=name)
            rows = _data_rows(raw_rows, header, name, ragged)
            sample = list(islice(rows, _SAMPLE_CELLS // max(len(header), 10) + 1))
            yield Table(
                name,
                tuple(header),
                line,
                chain(sample, rows),
                sample,
                lambda: stream.tell() / size,
                separator,
            )

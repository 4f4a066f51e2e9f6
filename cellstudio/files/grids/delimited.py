"""CSV, TSV, and text whose columns are set off by spaces."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise

from cellstudio.files.grids import limits
from cellstudio.files.grids.book import Book, Sheet
from cellstudio.files.grids.encoding import Text
from cellstudio.files.grids.grid import Batch
from cellstudio.model import FileError

Splitter = Callable[[Iterable[str]], Iterator[list[str]]]

_SEPARATORS = "\t;|,"  # in the order of how rarely each is part of a value
_BATCH_CELLS = 12_000
_RULED = re.compile(r"[-=_+|:* ]*[-=_]{3}[-=_+|:* ]*")


def open_delimited(text: Text) -> Book:
    limits.check_rows(text.lines)
    lines = [line for line in re.split("[\r\n]+", text.start)[:300] if line.strip()]
    if not lines:
        raise FileError("The file is empty.")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0], re.IGNORECASE)
    lines = [line for line in lines if not _RULED.fullmatch(line)]
    lines = [line for line in lines if not _is_comment(line)] or lines
    separator = declared[1] if declared else _separator(lines)
    split = partial(_records, separator=separator) if separator else _spaced(lines)
    return Book([Sheet("", lambda: _batches(text, split))], text.remarks, separator)


def _is_comment(line: str) -> bool:
    return line.startswith("# ")


def _separator(lines: list[str]) -> str:
    """The one that gives most lines the same number of fields. Empty where spaces do the job."""

    def evenness(separator: str) -> float:
        widths = [len(_fields(line, separator)) for line in lines]
        split = Counter(width for width in widths if width > 1)
        # Rows may be ragged, so being split at all counts for more than being split alike.
        return (2 * split.total() + max(split.values(), default=0)) / (3 * max(len(lines), 1))

    scores = {separator: evenness(separator) for separator in _SEPARATORS}
    best = max(scores.values())
    if best < 0.4 or (best < 0.95 and scores[","] == best and all("  " in line.strip() for line in lines[-20:])):
        return (
            ""
            if best == 0 or sum(" " in line.strip() for line in lines) > len(lines) / 2
            else max(scores, key=scores.__getitem__)
        )
    close = [separator for separator in _SEPARATORS if scores[separator] >= best - 0.15]
    # A list inside a cell can be as even as the columns are, but the header has no list.
    first = next(line for line in lines if any(len(_fields(line, separator)) > 1 for separator in close))
    if (
        len(close) > 1
        and len(_fields(first, close[0])) == 1
        and len(_fields(first, close[1])) == len(_fields(lines[-1], close[1]))
    ):
        return close[1] if scores[close[1]] > scores[close[0]] else close[0]
    return close[0]


def _fields(line: str, separator: str) -> list[str]:
    """One line by itself. A quote that does not close is an inch sign."""
    with suppress(csv.Error):
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True), [])
    fields = re.findall(
        rf'\s*("(?:[^"]|"")*"\s*|[^{separator}]*){re.escape(separator)}'.replace(r"\s", " "),
        line.rstrip("\r\n") + separator,
    )
    return [
        field.strip()[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*" *', field) else field
        for field in fields
    ]


def _records(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """As csv.reader, but a stray quote never swallows the rows below it."""
    source = iter(lines)
    ahead: list[str] = []
    while line := ahead.pop(0) if ahead else next(source, ""):
        if '"' not in line:
            yield line.rstrip("\r\n").split(separator)
            continue
        if line.count('"') % 2:
            ahead += islice(source, 50 - len(ahead))
            if record := _spanning([line, *ahead], separator):
                fields, used = record
                del ahead[: used - 1]
                yield fields
                continue
        yield _fields(line, separator)


def _spanning(lines: list[str], separator: str) -> tuple[list[str], int] | None:
    """The record that starts here, if a quoted cell with line breaks explains it, and how many lines it takes."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        fields = next(reader)
    except csv.Error:
        return None
    counts = {line.count(separator) for line in lines[: reader.line_num + 1]}
    return None if len(counts) == 1 and counts != {0} and reader.line_num < len(lines) else (fields, reader.line_num)


def _spaced(lines: list[str]) -> Splitter:
    """Columns of a fixed width where the lines show them, else fields between spaces."""
    body = lines[len(lines) // 4 :] if len(lines) > 12 else lines[1:]
    numeric = all(re.fullmatch(r"[\d\s]*", line) for line in body)
    if numeric or not any("  " in line.strip() for line in body):
        return lambda source: ([line.strip()] if line.startswith("#") else line.split() for line in source)
    cuts = _cuts(lines)

    def split(line: str) -> list[str]:
        if any(line[cut - 1 : cut + 1].strip() == line[cut - 1 : cut + 1] and len(line) > cut for cut in cuts[1:-1]):
            return re.split(r"\s{2,}", line.strip())
        return [line[start:end].strip() for start, end in pairwise(cuts)]

    return lambda source: map(split, source)


def _cuts(lines: list[str]) -> list[int]:
    """Where fixed-width columns begin: after each gap that runs down through every line of the table."""
    table = [line for line in lines if len(re.findall(r"\S {2,}(?=\S)|^ +", line)) > 0]
    commonest = Counter(len(re.split(r" {2,}", line)) for line in table).most_common(1)[0][0]
    first = next(index for index, line in enumerate(table) if len(re.split(r" {2,}", line)) >= commonest - 1)
    table = table[first:]
    width = max(map(len, table))
    inked = Counter(index for line in table for index, char in enumerate(line) if char != " ")
    picture = "".join(
        "x" if inked[index] > len(table) // 40 or table[0][index : index + 1].strip() else " " for index in range(width)
    )
    gaps = [
        gap
        for gap in re.finditer("(?<=x) +", picture)
        if len(gap[0]) > 1 or table[0][gap.start() - 1 : gap.end() + 1].count(" ") > 1
    ]
    return [0, *(gap.end() for gap in gaps), limits.LINE_BYTES]


def _batches(text: Text, split: Splitter) -> Iterator[Batch]:
    with text.open() as stream:
        records = split(stream)
        done, size = 0, 8
        while rows := list(islice(records, size)):
            last = rows[-1]
            if last and last[-1].endswith(("\x1a", "\0")):  # how DOS and some exports end a file
                last[-1] = last[-1].rstrip("\x1a\0")
            batch = Batch.of_rows(done, rows, (done + len(rows)) / max(text.lines, 1))
            yield batch
            done += len(rows)
            size = max(1, min(4 * size, _BATCH_CELLS * len(rows) // max(len(batch.values), len(rows))))

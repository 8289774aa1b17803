"""Whether every row of a file has the table's shape, which pandas does not check."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from hiddenstate.series.source.rows import COMMENT_MARKS, Source
from hiddenstate.series.source.separators import SPACES
from hiddenstate.series.table.layout import Layout
from hiddenstate.series.table.odd_rows import SUMMARY

_BLOCK = 1 << 20
_ANY_SPACES = r"\s+"


class Span(NamedTuple):
    start: int  # the first byte of the data
    rows: int
    width: int
    blank_after: int
    separator: str  # as pandas takes it


def regular_span(source: Source, layout: Layout) -> Span | None:
    """The data, if all its lines have the same separators and quotes, and none is a comment."""
    text, width = source.text, len(layout.kinds)
    above = islice(re.finditer(rb"\r\n?|\n", text), layout.start - 1)
    start = max((line_end.end() for line_end in above), default=0)
    end = len(text) - len(text[-1000:]) + len(text[-1000:].rstrip(b"\r\n"))
    last = text[max(text.rfind(b"\n", 0, end) + 1, end - _BLOCK) : end].decode(errors="replace")
    if any(map(SUMMARY.match, re.split(r'[,;|\t "]', last))):
        return None
    for separator in (SPACES, _ANY_SPACES) if source.separator == SPACES else (source.separator,):
        if rows := _alike_rows(_blocks(text, start, end), separator, width):
            return Span(start, rows, width, max(text.count(b"\n", end) - 1, 0), separator)
    return None


def _blocks(text: bytes, start: int, end: int) -> Iterator[bytes]:
    """Whole lines, each with its end."""
    last_end = b"\r\n" if text[end : end + 1] == b"\r" else b"\n"
    while start < end:
        stop = text.find(b"\n", start + _BLOCK, end) + 1 or end
        yield text[start:stop] + last_end * (stop == end)
        start = stop


def _alike_rows(blocks: Iterator[bytes], separator: str, width: int) -> int:
    """Their number, or 0. A line's outline is what is left of it without the cells."""
    between = b" " if separator == _ANY_SPACES else separator.encode()
    others = bytes(set(range(256)) - set(b'\r\n"' + between))
    count, first = 0, b""
    for block in blocks:
        outline = (
            _spaced_outline(block) if separator == _ANY_SPACES else block.translate(None, others)
        )
        first = first or outline[: outline.index(b"\n") + 1]
        rows = len(outline) // len(first)
        if outline != first * rows or _has_comment(block):
            return 0
        count += rows
    unquoted = re.sub(rb'"[^"]*"', b"", first).rstrip(b"\r\n")
    return count if unquoted == between * (width - (separator != _ANY_SPACES)) else 0


def _has_comment(block: bytes) -> bool:
    marks = (mark for mark in map(str.encode, COMMENT_MARKS) if mark in block)
    return any(re.search(rb"\n *(?!#N/A)" + mark, b"\n" + block) for mark in marks)


def _spaced_outline(block: bytes) -> bytes:
    """A space for each word, and the ends of the lines."""
    if b'"' in block or not block.isascii():
        return b'"\n'
    codes = np.frombuffer(block, np.uint8)
    in_word = codes > ord(" ")
    starts = in_word & np.r_[True, ~in_word[:-1]]
    return np.minimum(codes[starts | (codes == ord("\n"))], ord(" ")).tobytes()

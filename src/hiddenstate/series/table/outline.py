"""Which lines of a file lack the table's shape, which pandas does not check."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hiddenstate.series.source.rows import COMMENT_MARKS

ANY_SPACES = r"\s+"
_BLOCK = 1 << 20
# With more odd lines than this share, looking at each of them costs too much.
_MOST_ODD = 0.1


class OddLine(NamedTuple):
    place: int  # among the lines, from 0
    start: int  # its bytes
    end: int


def odd_lines(
    text: bytes, start: int, end: int, separator: str, width: int
) -> tuple[int, list[OddLine]] | None:
    """How many lines lie between two bytes, and which are blank, comments, or unlike the rest.

    Lines are alike if they have the same outline, which is what is left without the cells.
    """
    between = b" " if separator == ANY_SPACES else separator.encode()
    others = bytes(set(range(256)) - set(b'\r\n"' + between))
    count, usual, odd = 0, b"", list[OddLine]()
    for offset, block in _blocks(text, start, end):
        outline = (
            _spaced_outline(block) if separator == ANY_SPACES else block.translate(None, others)
        )
        if not usual:
            usual = Counter(outline[:10_000].split(b"\n")).most_common(1)[0][0]
            unquoted = re.sub(rb'"[^"]*"', b"", usual).removesuffix(b"\r")
            if unquoted != between * (width - (separator != ANY_SPACES)):
                return None
        lines, marks = outline.count(b"\n"), _comments_and_blanks(block, width)
        if marks or outline != (usual + b"\n") * lines:
            ends = np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n")) + 1
            starts = np.r_[0, ends[:-1]]
            unlike = [k for k, line in enumerate(outline.split(b"\n")[:lines]) if line != usual]
            for k in sorted({*unlike, *np.searchsorted(starts, marks).tolist()}):
                odd.append(OddLine(count + k, offset + int(starts[k]), offset + int(ends[k])))
        count += lines
        if len(odd) > _MOST_ODD * count:
            return None
    return count, odd


def _blocks(text: bytes, start: int, end: int) -> Iterator[tuple[int, bytes]]:
    """Whole lines, each with its end, and the byte at which they start."""
    while start < end:
        stop = text.find(b"\n", start + _BLOCK, end) + 1 or end
        block = text[start:stop]
        if not block.endswith(b"\n"):
            block += b"\r\n" if b"\r\n" in block else b"\n"
        yield start, block
        start = stop


def _comments_and_blanks(block: bytes, width: int) -> list[int]:
    """The bytes at which lines start that may have the usual outline, and yet be no data."""
    marks = [mark for mark in map(str.encode, COMMENT_MARKS) if mark in block]
    patterns = [rb"\n *(?!#N/A)" + mark for mark in marks]
    # With one column, a blank line has the outline of any other.
    if width == 1:
        patterns.append(rb"\n(?= *\r?\n)")
    return [match.start() for pattern in patterns for match in re.finditer(pattern, b"\n" + block)]


def _spaced_outline(block: bytes) -> bytes:
    """A space for each word, and the ends of the lines. What pandas splits otherwise is a ?."""
    codes = np.frombuffer(block, np.uint8)
    in_word = codes > ord(" ")
    starts = in_word & np.r_[True, ~in_word[:-1]]
    line_end = (codes == ord("\n")) | ((codes == ord("\r")) & (np.roll(codes, -1) == ord("\n")))
    control = (codes < ord(" ")) & (codes != ord("\t")) & ~line_end
    odd = control | (codes == ord('"')) | (codes > 127)
    marked = np.where(odd, np.uint8(ord("?")), np.minimum(codes, ord(" ")))
    return marked[starts | odd | (codes == ord("\n"))].tobytes()

"""The cells under a table's header, as text. pandas reads them from the lines that fit the header."""

import io
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import TypeVar

import numpy as np
import pandas as pd

LONGEST_CELL = 120  # no number or stamp is longer
_CELLS_AT_ONCE = 200_000

Item = TypeVar("Item", bound=Hashable)
Coded = tuple[np.ndarray, list[str]]  # each row's place in a list of texts, and that list


@dataclass(frozen=True, eq=False)
class Cells:
    """A column's texts are one string, parted by NUL: a string for each would take ten times the memory."""

    texts: Mapping[int, str]
    places: pd.DataFrame  # of each cell among its column's texts, by line number

    @property
    def index(self) -> pd.Index:
        return self.places.index

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, position: int) -> pd.Series:
        """A column's text, by line number."""
        codes, texts = self.coded(position)
        return pd.Series(np.array(texts, object)[codes], self.index, dtype=object)

    def coded(self, position: int) -> Coded:
        """`distinct` of a column, so that work is done once for each different text."""
        rows, places = pd.factorize(self.places[position].to_numpy())
        kept = np.array(self.texts[position].split("\0", places.max(initial=0) + 1), object)[places]
        codes, kept = pd.factorize(np.fromiter((text.strip()[:LONGEST_CELL] for text in kept), object))
        return codes[rows], kept.tolist()

    def map(self, position: int, function: Callable[[str], object], kind: type) -> np.ndarray:
        """`function` of each cell of a column."""
        codes, texts = self.coded(position)
        return np.fromiter(map(function, texts), kind)[codes]

    def unique(self, position: int) -> list[str]:
        """A column's different texts, in the order in which they come."""
        return self.coded(position)[1]

    def head(self, position: int, count: int) -> list[str]:
        return self.take(slice(count))[position].tolist()

    def any(self, position: int, test: Callable[[str], object]) -> bool:
        """Whether any cell of a column passes a test."""
        return any(map(test, self.head(position, 50))) or any(map(test, self.unique(position)))

    @cached_property
    def sample(self) -> set[str]:
        """The texts of some 200 rows."""
        some = self.take(slice(None, None, max(1, len(self) // 200)))
        return {cell for position in self.texts for cell in some.unique(position)}

    def take(self, rows: np.ndarray | slice) -> "Cells":
        return Cells(self.texts, self.places.iloc[rows])

    def with_column(self, position: int, texts: Sequence[str] | np.ndarray) -> "Cells":
        places = self.places.copy(deep=False)
        places[position], kept = distinct(texts)
        return Cells({**self.texts, position: "\0".join(kept)}, places)


def gather(rows: Mapping[int, list[str]], width: int, lines: pd.Series, delimiter: str) -> Cells:
    """The cells of `lines`, and of `rows` that are split already. Both are by line number."""
    split = ([cell.replace("\0", "") for cell in (row + [""] * width)[:width]] for row in rows.values())
    parts = chain(_read(lines, width, delimiter), [pd.DataFrame(split, columns=range(width), dtype=object)])
    texts: list[list[str]] = [[] for _ in range(width)]
    places, counts = [], np.zeros(width, np.int32)
    for part in parts:
        codes, kept = zip(*(pd.factorize(column) for column in part.to_numpy().T), strict=True)
        places.append(np.column_stack(codes).astype(np.int32) + counts)
        counts += [len(own) for own in kept]
        for column, own in zip(texts, kept, strict=True):
            column.append("\0".join(own.tolist()))
    frame = pd.DataFrame(np.concatenate(places), np.append(lines.index, np.fromiter(rows, int)), copy=False)
    return Cells(dict(enumerate(map("\0".join, texts))), frame.sort_index())


def _read(lines: pd.Series, width: int, delimiter: str) -> Iterator[pd.DataFrame]:
    step = _CELLS_AT_ONCE // width + 500
    for start in range(0, len(lines), step):
        text = "\n".join([delimiter.join(map(str, range(width))), *lines.iloc[start : start + step].tolist()])
        yield pd.read_csv(
            io.StringIO(text),
            sep=delimiter,
            usecols=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
        )


def distinct(items: Iterable[Item]) -> tuple[np.ndarray, list[Item]]:
    """Each item's place in a list of the different ones, and that list.

    >>> distinct("abba")
    (array([0, 1, 1, 0]), ['a', 'b'])
    """
    seen: dict[Item, int] = defaultdict(count().__next__)
    return np.fromiter(map(seen.__getitem__, items), np.int64), list(seen)

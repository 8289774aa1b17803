"""The files between the stages: records in turn, then an index, so that any can be read alone."""

import pickle
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

_POINTER_BYTES = 8


class Key(NamedTuple):
    experiment: str
    halved: bool
    step: str
    replicates: range


class Stored(NamedTuple):
    path: Path
    offset: int
    size: int

    def read(self) -> Any:
        with self.path.open("rb") as file:
            file.seek(self.offset)
            return pickle.load(file)


def write_records(path: Path, records: Iterable[tuple[Key, object]]) -> None:
    index = {}
    with path.open("wb") as file:
        for key, record in records:
            start = file.tell()
            pickle.dump(record, file, protocol=5)
            index[key] = start, file.tell() - start
        pointer = file.tell()
        pickle.dump(index, file, protocol=5)
        file.write(pointer.to_bytes(_POINTER_BYTES, "little"))


def read_index(path: Path) -> dict[Key, Stored]:
    with path.open("rb") as file:
        file.seek(-_POINTER_BYTES, 2)
        file.seek(int.from_bytes(file.read(), "little"))
        return {key: Stored(path, *place) for key, place in pickle.load(file).items()}

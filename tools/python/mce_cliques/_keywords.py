"""The keywords that calls share, checked once and put as the extension takes them."""

from __future__ import annotations

import operator
import os
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple, TypeAlias

from ._reporter import Reporter

Path: TypeAlias = str | os.PathLike[str]
Column: TypeAlias = int | str
Memory: TypeAlias = int | str | None
Containing: TypeAlias = Iterable[Hashable] | Hashable | None
#: `min_size`, `max_size`, the labels of `containing`, `limit`, `complement`, and whether all cliques count.
Selection: TypeAlias = tuple[int | None, int | None, list[str], int | None, bool, bool]

LARGEST_SIZE = 2**32 - 1
_LARGEST_COUNT = 2**64 - 1
_MOST_THREADS = 2**16
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " ", "comma": ",", "semicolon": ";"}


def whole(name: str, value: Any, least: int = 0, most: int = _LARGEST_COUNT) -> int:
    """Past `most` a number means no more than `most` does."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"`{name}` must be an integer, not {value!r}") from None
    if number < least:
        raise ValueError(f"`{name}` must be at least {least}, not {number}")
    return min(number, most)


def optional_whole(name: str, value: Any, least: int = 0, most: int = _LARGEST_COUNT) -> int | None:
    return None if value is None else whole(name, value, least, most)


class Resources(NamedTuple):
    reporter: Reporter
    temp_dir: Path | None = None
    threads: int | None = None
    memory: int | str | None = None
    time_limit: float | None = None

    def changed(self, threads: int | None, memory: Memory, time_limit: float | None = None) -> Resources:
        if threads is None and memory is None and time_limit is None:
            return self
        if time_limit is not None and not time_limit >= 0:
            raise ValueError(f"`time_limit` must be a number of seconds, not {time_limit!r}")
        return self._replace(
            threads=optional_whole("threads", threads, 1, _MOST_THREADS) or self.threads,
            memory=self.memory
            if memory is None
            else memory
            if isinstance(memory, str)
            else whole("memory", memory),
            time_limit=time_limit,
        )


def sizes(min_size: int | None, max_size: int | None) -> tuple[int | None, int | None]:
    least = optional_whole("min_size", min_size, most=LARGEST_SIZE)
    most = optional_whole("max_size", max_size, most=LARGEST_SIZE)
    if least is not None and most is not None and least > most:
        raise ValueError(f"min_size={least} is more than max_size={most}")
    return least, most


class Reading(NamedTuple):
    input_format: str | None = None
    columns: tuple[Column, Column] | None = None
    header: bool | None = None
    delimiter: str | None = None
    comment: str | None = None
    encoding: str | None = None
    member: str | None = None
    min_weight: float | None = None
    max_weight: float | None = None
    abs_weight: bool = False
    weight_column: Column | None = None
    mutual: bool = False
    vertices: Any = None
    label: str | None = None
    drop_missing: bool = False
    keep_weights: bool = False

    @property
    def reads_weights(self) -> bool:
        return self.min_weight is not None or self.max_weight is not None or self.keep_weights

    @property
    def is_plain(self) -> bool:
        return self.vertices is None and self == _PLAIN

    def check(self) -> None:
        for name, bound in [("min_weight", self.min_weight), ("max_weight", self.max_weight)]:
            if bound is not None and (isinstance(bound, str) or bound != bound):
                raise ValueError(f"`{name}` must be a number, not {bound!r}")
        if self.min_weight is not None and self.max_weight is not None and self.min_weight > self.max_weight:
            raise ValueError(f"min_weight={self.min_weight} is more than max_weight={self.max_weight}")
        if not self.reads_weights and (self.abs_weight or self.weight_column is not None):
            raise ValueError(
                "`abs_weight` and `weight_column` need `min_weight` or `max_weight`, or `keep_weights`"
            )
        if not self.reads_weights and self.drop_missing:
            raise ValueError("`drop_missing` needs `min_weight` or `max_weight`, or `keep_weights`")

    def refuse_others(self, kind: str, *allowed: str) -> None:
        """A keyword that did nothing would give a graph that was not meant."""
        allowed += (
            "min_weight",
            "max_weight",
            "abs_weight",
            "drop_missing",
            "keep_weights",
            "mutual",
            "vertices",
        )
        for name, value in self._asdict().items():
            if name not in allowed and value is not None:
                raise TypeError(f"`{name}` does not apply to {kind}")


_PLAIN = Reading()


def column_pair(columns: str | Iterable[Column] | None) -> tuple[Column, Column] | None:
    if columns is None:
        return None
    pair = [name.strip() for name in columns.split(",")] if isinstance(columns, str) else list(columns)
    if len(pair) != 2:
        raise ValueError(f'`columns` takes two columns, such as ("source", "target"), not {columns!r}')
    if any(isinstance(column, int) and column < 0 for column in pair):
        raise ValueError(f"`columns` counts from 1, and cannot take {columns!r}")
    return pair[0], pair[1]


def delimiter_meant(delimiter: str | None) -> str | None:
    meant = _DELIMITERS.get(delimiter or "", delimiter)
    if meant is not None and len(meant) != 1:
        raise ValueError(f"`delimiter` must be one character, not {delimiter!r}")
    return meant

"""Searches on a Dask cluster. They need `pip install 'northcott[dask]'`, on the workers too."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import dask.bag

from ._options import positive
from ._results import Results

__all__ = ["count", "to_bag"]


def _shards(results: Results[Any], partitions: int) -> Any:
    # Dask runs a task on each core, so a shard takes one thread unless the search says otherwise.
    recipe, partitions = results._recipe, positive("partitions", partitions)
    if recipe.options.get("sort"):
        raise ValueError("sort=True would sort only within each partition. Leave it out, and sort what is computed")
    alone: Results[Any] = Results(
        replace(recipe, options={**recipe.options, "threads": recipe.options.get("threads") or 1})
    )
    # This checks the shards here, and not on a worker.
    alone.shard(1, partitions)
    return dask.bag.range(partitions, npartitions=partitions).map(_Shard(alone, partitions))


class _Shard:
    """Dask would use up a bare iterator while it looks at a task's arguments."""

    def __init__(self, whole: Results[Any], count: int) -> None:
        self._whole, self._count = whole, count

    def __call__(self, index: int) -> Results[Any]:
        return self._whole.shard(index + 1, self._count)


def _chain(shards: Iterable[Results[Any]]) -> Iterator[Any]:
    for shard in shards:
        yield from shard


def to_bag(results: Results[Any], partitions: int) -> Any:
    """The results as a Dask bag, with one shard in each partition.

    A filter or a map sees the results as they are found, so a partition need not fit in memory. If a worker dies,
    Dask runs its shards again, and they give the same results.
    """
    return _shards(results, partitions).map_partitions(_chain)


def count(results: Results[Any], partitions: int) -> Any:
    """The number of results, as a Dask item to `compute()`. It builds no objects, unlike the bag's own count."""
    return _shards(results, partitions).map(Results.count).sum()

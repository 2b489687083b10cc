"""Bucket-graph labelling for ng-routes (Sadykov, Uchoa and Pessoa, 2021).

Every tour is an ng-route, so the least reduced cost of those is a lower bound. Buckets divide the
main resource, and are filled in order. Each draws on the earlier ones, cheapest extension first.
Arcs too short to leave a bucket are then followed in rounds, until no label is new. Where the
resource is the number of cities there are no such arcs, and a bucket is one position in a tour.

Within a round, no node reads what another writes. So a round is posted as tasks of a few nodes
each, which any worker may take, and the labels are the same whoever does.
"""

import numpy as np

from mtzsolve.methods.kernels.atomics import compare_and_swap, fetch_add, load
from mtzsolve.methods.kernels.casts import natural, signed
from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc
from mtzsolve.methods.routes.completion import cell_left, refresh
from mtzsolve.methods.routes.extension import Target, fill
from mtzsolve.methods.routes.labelling_run import (
    AGAIN,
    BUCKET,
    DONE,
    ENDED,
    LABELS,
    NO_ROOM,
    POSTED,
    STEPS,
    TAKEN,
    TRUNCATED,
    LabellingRun,
    LabellingWorkspace,
)
from mtzsolve.methods.routes.labels import Labels, swap
from mtzsolve.methods.routes.network import Network, bucket_of, first_dominating

# A bucket's rounds end before it has this many times as many labels as it may keep.
OVERFILL = 3
# Larger tasks share fewer cache lines, and smaller ones end closer together.
_TASK_NODES = 8


@hot
def _tasks(network: Network) -> int:
    return (network.nodes + _TASK_NODES - 1) // _TASK_NODES


@no_alloc
def _take_task(
    network: Network, labels: Labels, run: LabellingRun, work: LabellingWorkspace, halt: np.ndarray
) -> None:
    """Take the next task, if one is posted: extend to the bucket at its nodes.

    None is reserved ahead, since all would then wait for a worker that the system had paused.
    """
    task = load(run.counts, TAKEN)
    if task >= load(run.counts, POSTED) or not compare_and_swap(run.counts, TAKEN, task, task + 1):
        return
    bucket, again = natural(run.counts[BUCKET]), run.counts[AGAIN]
    shift, held, steps = network.resources.bucket_shift, bucket + again, 0
    low, first = max(bucket - 1 << shift, -1), task % _tasks(network) * _TASK_NODES
    for place in range(first, min(first + _TASK_NODES, network.nodes)):
        node = natural(place)
        labels.spans[held, node, 0] = labels.spans[held, node, 1] = 0
        labels.cheapest[held, node] = labels.cheapest[held - 1, node]
        if not again:
            if first_dominating(network, bucket) == bucket:
                run.ceilings[node, 1] = np.inf
            run.ceilings[node, 0] = run.ceilings[node, 1]
        high = min(bucket << shift, run.depth, network.resources.most[node, 0])
        if halt[0] or run.counts[NO_ROOM]:
            run.counts[NO_ROOM] = 1
        elif low < high and not (again and network.least_steps[node] >> shift):
            steps += fill(network, labels, run, work, Target(bucket, node, low, high, again > 0))
    fetch_add(run.counts, STEPS, steps)
    fetch_add(run.counts, DONE, 1)


@no_alloc
def _merge(labels: Labels, places: np.ndarray, bucket: int, first: int) -> None:
    """Sort the labels that are held in the next bucket's spans into this one, as its fresh ones.

    The labels of the two are all those from `first` on.
    """
    spans, place = labels.spans, first
    for node in range(spans.shape[1]):
        old, old_end = spans[bucket, node, 0], spans[bucket, node, 1]
        new, new_end = spans[bucket + 1, node, 0], spans[bucket + 1, node, 1]
        spans[bucket, node, 0] = place
        while old < old_end or new < new_end:
            if new == new_end or (old < old_end and labels.costs[old] <= labels.costs[new]):
                places[old - first], labels.fresh[old], old = place, False, old + 1
            else:
                places[new - first], new = place, new + 1
            place += 1
        spans[bucket, node, 1] = place
        labels.cheapest[bucket, node] = labels.cheapest[bucket + 1, node]
    for label in range(first, place):
        if labels.parents[label] >= first:
            labels.parents[label] = places[labels.parents[label] - first]
    for label in range(first, place):
        while places[label - first] != label:
            other = places[label - first]
            swap(labels, label, other)
            places[label - first], places[other - first] = places[other - first], other


@kernel
def grow_labels(
    network: Network,
    labels: Labels,
    run: LabellingRun,
    work: LabellingWorkspace,
    leading: bool,
    halt: np.ndarray,
) -> None:
    """Fill the labels by buckets. One worker is `leading`, and others take tasks until ENDED."""
    counts, arcs, shift = run.counts, network.starts[-1], network.resources.bucket_shift
    while not (leading or load(counts, ENDED)):
        _take_task(network, labels, run, work, halt)
    full, last = network.resources.limits[0], bucket_of(network, run.depth)
    crowded = (OVERFILL - 1) * network.nodes * run.width
    settled, refreshed_at = 0, -(bucket_of(network, full) + 1) * arcs
    for bucket in range(last + 1 if leading else 0):
        first, again, new = counts[LABELS] if bucket else signed(0), bucket == 0, True
        while new:
            before, counts[BUCKET], counts[AGAIN] = counts[LABELS], bucket, again
            posted = fetch_add(counts, POSTED, _tasks(network)) + _tasks(network)
            while load(counts, DONE) < posted and not load(counts, ENDED):
                _take_task(network, labels, run, work, halt)
            if counts[NO_ROOM] or counts[ENDED] or counts[LABELS] - first > len(work.heap.parents):
                counts[NO_ROOM] = 1
                return
            new = counts[LABELS] > before
            if new and again:
                _merge(labels, work.heap.parents, bucket, first)
                if counts[LABELS] - first > crowded:
                    new, counts[TRUNCATED] = False, 1
            new, again = new and (network.short_arcs or bucket == 0), True
        # Refreshing the completion bounds pays only once labelling has cost as much as it does.
        known = min(bucket << shift, run.depth)
        needed = cell_left(network, 0 if known == full else known + 1)
        due = bucket < last and (needed + 1 - settled) * arcs <= counts[STEPS] - refreshed_at
        if settled <= needed and (due or known == full):
            counts[STEPS] += refresh(network, labels, run.completion, known, settled, needed)
            settled = min(known + 1 >> network.resources.cell_shift, needed + 1)
            refreshed_at = counts[STEPS]

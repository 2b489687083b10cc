"""Fills one bucket at one node: extends the labels that lead there, and keeps the undominated."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.atomics import fetch_add
from mtzsolve.methods.kernels.casts import natural
from mtzsolve.methods.kernels.jit import hot
from mtzsolve.methods.routes.bits import CARRIES
from mtzsolve.methods.routes.completion import cell_left
from mtzsolve.methods.routes.dominance import RECENT, dominated
from mtzsolve.methods.routes.heap import pop, push, replace_top
from mtzsolve.methods.routes.labelling_run import (
    LABELS,
    NO_ROOM,
    TRUNCATED,
    LabellingRun,
    LabellingWorkspace,
)
from mtzsolve.methods.routes.labels import Labels, copy_label, extend, penalties_of
from mtzsolve.methods.routes.network import Network, bucket_of, city_of

# A bucket that may keep so many labels gives up after this many times as many tries.
_TRIES_PER_LABEL = 8
_STEPS_PER_EXTENSION = 12


class Target(NamedTuple):
    """Labels wanted in a bucket at the node, with positions above `low` and up to `high`.

    Those `from_fresh` labels of the same bucket are held in the next one's span until merged.
    """

    bucket: int
    node: int
    low: int
    high: int
    from_fresh: bool


@hot
def _next_parent(
    network: Network, labels: Labels, run: LabellingRun, to: Target, arc: int, span: tuple
) -> int:
    """The first label in the span that the arc can take to the target at a useful cost, or -1."""
    begin, end, within = span
    barred = network.common[arc, 0] & network.ng_bits[city_of(network, to.node)]
    step, added = network.uses[arc, 0], network.costs[arc]
    for place in range(begin, end):
        parent = natural(place)
        cost = labels.costs[parent] + added
        if cost >= within:
            break
        position = labels.used[parent, 0] + step
        if (
            not labels.ng_memory[parent] & barred
            and to.low < position <= to.high
            and (not to.from_fresh or labels.fresh[parent])
            and cost + run.completion.bounds[cell_left(network, position), to.node] < run.limit
        ):
            return parent
    return -1


@hot
def _gather(
    network: Network,
    labels: Labels,
    run: LabellingRun,
    work: LabellingWorkspace,
    to: Target,
    within: float,
) -> int:
    """Put the cheapest extension from each bucket along each arc on the heap, and count them."""
    shift, bucket, waiting = network.resources.bucket_shift, to.bucket, 0
    for slot in range(network.starts[to.node], network.starts[to.node + 1]):
        arc = natural(slot)
        step, tail = network.uses[arc, 0], natural(network.tails[arc])
        first, last = max(bucket - bucket_of(network, step), 0), bucket - (step >> shift)
        first, last = (bucket, last) if to.from_fresh else (first, min(last, bucket - 1))
        for earlier in range(first, last + 1):
            source = natural(earlier)
            if labels.cheapest[source, tail] + network.costs[arc] >= within:
                continue
            span = labels.spans[source, tail, 0], labels.spans[source, tail, 1], within
            parent = _next_parent(network, labels, run, to, arc, span)
            if parent >= 0:
                push(work.heap, waiting, labels.costs[parent] + network.costs[arc], parent, arc)
                waiting += 1
    return waiting


@hot
def _ceiling(network: Network, labels: Labels, label: int) -> float:
    """The cost from which the label dominates every other at its node with no lower position."""
    city, total = labels.cities[label], labels.costs[label]
    if labels.used.shape[1] > 1 or labels.ng_memory[label] != network.ng_bits[city]:
        return np.inf
    for word in range(labels.states.shape[1]):
        begun = (labels.states[label, word] + CARRIES - (CARRIES >> 3)) & CARRIES
        total += penalties_of(network, city, word, begun)
    return total


@hot
def _draft(
    network: Network, labels: Labels, run: LabellingRun, work: LabellingWorkspace, to: Target
) -> int:
    """Extend labels to the target, cheapest first, into the workspace. Returns the steps.

    An extension that a rank-1 cut penalises goes back on the heap, with its arc as ~arc.
    """
    heap, node, held = work.heap, to.node, natural(to.bucket + to.from_fresh)
    bounds, begin = run.completion.bounds, labels.spans[to.bucket, node, 0]
    within = min(run.ceilings[node, 0], run.limit - bounds[cell_left(network, to.low + 1), node])
    if to.from_fresh and labels.spans[to.bucket, node, 1] - begin >= run.width:
        within, run.counts[TRUNCATED] = min(within, labels.costs[begin + run.width - 1]), 1
    waiting, tries = _gather(network, labels, run, work, to, within), _TRIES_PER_LABEL * run.width
    label, steps = natural(work.first), network.starts[node + 1] - network.starts[node]
    for k in range(RECENT):
        work.recent[k] = 0
    while waiting and heap.costs[0] < within:
        if label - work.first == run.width or tries == 0:
            run.counts[TRUNCATED] = 1
            break
        if label == work.last or waiting == len(heap.costs):
            run.counts[NO_ROOM] = 1
            break
        cost, parent, coded = heap.costs[0], natural(heap.parents[0]), heap.arcs[0]
        penalised, arc, following = coded < 0, natural(max(coded, ~coded)), -1
        if not penalised:
            source = natural(bucket_of(network, labels.used[parent, 0]))
            end = labels.spans[source, natural(network.tails[arc]), 1]
            span = np.int32(parent + 1), end, within
            following = _next_parent(network, labels, run, to, arc, span)
        if following >= 0:
            replace_top(heap, waiting, labels.costs[following] + network.costs[arc], following, arc)
        else:
            pop(heap, waiting)
            waiting -= 1
        steps += _STEPS_PER_EXTENSION
        if not extend(network, labels, parent, arc, node, label):
            continue
        if labels.costs[label] > cost and not penalised:
            bound = bounds[cell_left(network, labels.used[label, 0]), node]
            if labels.costs[label] < min(within, run.limit - bound):
                push(heap, waiting, labels.costs[label], parent, ~arc)
                waiting += 1
            continue
        tries -= 1
        beaten, compared = dominated(network, labels, label, held, node, work.recent)
        steps += compared
        if not beaten:
            labels.spans[held, node, 1], labels.fresh[label] = label + 1, True
            labels.cheapest[held, node] = min(labels.cheapest[held, node], labels.costs[label])
            run.ceilings[node, 1] = min(run.ceilings[node, 1], _ceiling(network, labels, label))
            # A node's positions are all odd or all even, so a bucket of two holds only one.
            if network.resources.bucket_shift == 1:
                within = min(within, run.ceilings[node, 1])
            label = natural(label + 1)
    return steps


@hot
def fill(
    network: Network, labels: Labels, run: LabellingRun, work: LabellingWorkspace, to: Target
) -> int:
    """Draft the target's labels, then move them among the run's own. Returns the steps."""
    held, spans = to.bucket + to.from_fresh, labels.spans
    spans[held, to.node, 0] = spans[held, to.node, 1] = work.first
    steps = _draft(network, labels, run, work, to)
    count = spans[held, to.node, 1] - work.first
    place = fetch_add(run.counts, LABELS, count) if count else 0
    if place + count > run.room:
        run.counts[NO_ROOM], place, count = 1, 0, 0
    for k in range(count):
        copy_label(labels, natural(work.first + k), natural(place + k))
    spans[held, to.node, 0], spans[held, to.node, 1] = place, place + count
    return steps

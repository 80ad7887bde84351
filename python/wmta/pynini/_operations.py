"""The functions that make a transducer or an answer from transducers, and leave those as they are."""

from __future__ import annotations

import functools
import math
import random
from collections.abc import Callable
from typing import Concatenate, ParamSpec

from ._constructing import accep
from ._errors import FstArgError, natural, one_of, refuse
from ._fst import (
    DELTA,
    QUEUES,
    SHORTEST_DELTA,
    Fst,
    FstLike,
    all_compiled,
    compiled,
    is_to_final,
    made,
    product,
    within,
)
from ._states import NO_STATE_ID
from ._weights import Weight, WeightLike, cost

Options = ParamSpec("Options")
LONGEST = 2**31 - 1


def _on_a_copy(
    method: Callable[Concatenate[Fst, Options], Fst],
) -> Callable[Concatenate[FstLike, Options], Fst]:
    @functools.wraps(method)
    def function(fst: FstLike, /, *arguments: Options.args, **keywords: Options.kwargs) -> Fst:
        return method(compiled(fst).copy(), *arguments, **keywords)

    return function


arcsort = _on_a_copy(Fst.arcsort)
closure = _on_a_copy(Fst.closure)
connect = _on_a_copy(Fst.connect)
decode = _on_a_copy(Fst.decode)
encode = _on_a_copy(Fst.encode)
invert = _on_a_copy(Fst.invert)
minimize = _on_a_copy(Fst.minimize)
optimize = _on_a_copy(Fst.optimize)
project = _on_a_copy(Fst.project)
prune = _on_a_copy(Fst.prune)
relabel_pairs = _on_a_copy(Fst.relabel_pairs)
relabel_tables = _on_a_copy(Fst.relabel_tables)
reweight = _on_a_copy(Fst.reweight)
rmepsilon = _on_a_copy(Fst.rmepsilon)
topsort = _on_a_copy(Fst.topsort)


def compose(ifst1: FstLike, ifst2: FstLike, compose_filter: str = "auto", connect: bool = True) -> Fst:
    """The composition. That of a string with a grammar is built only if more than its best path is asked for."""
    return product("compose", ifst1, ifst2, compose_filter, connect)


def intersect(ifst1: FstLike, ifst2: FstLike, compose_filter: str = "auto", connect: bool = True) -> Fst:
    """The strings of both acceptors."""
    return product("intersect", ifst1, ifst2, compose_filter, connect)


def reverse(ifst: FstLike, require_superinitial: bool = True) -> Fst:
    """Each pair read backwards."""
    fst = compiled(ifst)
    return made(fst._core.reverse(), fst._tables)


def synchronize(ifst: FstLike) -> Fst:
    """An equivalent transducer whose sides advance together."""
    fst = compiled(ifst)
    return made(fst._core.synchronize(), fst._tables)


def arcmap(
    ifst: FstLike,
    delta: float = DELTA,
    map_type: str = "identity",
    power: float = 1.0,
    weight: WeightLike | None = None,
) -> Fst:
    """A transducer with each arc and each final weight mapped."""
    fst = compiled(ifst)
    scales = {"identity": 1.0, "invert": -1.0, "rmweight": 0.0, "power": power}
    others = "quantize plus times to_log to_std to_standard input_epsilon output_epsilon superfinal"
    if map_type in ("arc_sum", "arc_unique"):
        return statemap(fst, map_type)
    if map_type == "to_log64":
        refuse("the arc type log64")
    if one_of("map_type", map_type, f"{' '.join(scales)} {others}") in scales:
        return made(fst._core.arcmap("scale", scales[map_type]), fst._tables)
    number = math.inf if map_type == "plus" and weight is None else cost(weight, fst._core.is_log)
    core = fst._core.arcmap(map_type.replace("standard", "std"), delta if map_type == "quantize" else number)
    inputs, outputs = fst._tables
    return made(
        core,
        (None if map_type == "input_epsilon" else inputs, None if map_type == "output_epsilon" else outputs),
    )


def statemap(ifst: FstLike, map_type: str) -> Fst:
    """A transducer whose parallel arcs are summed ("arc_sum"), or kept once for each weight ("arc_unique")."""
    fst = compiled(ifst)
    if one_of("map_type", map_type, "arc_sum arc_unique identity") == "identity":
        return fst.copy()
    return made(fst._core.merge_arcs(map_type == "arc_sum"), fst._tables)


def _no_subsequential_label(label: int) -> None:
    if label:
        refuse("subsequential_label")


def determinize(
    ifst: FstLike,
    delta: float = SHORTEST_DELTA,
    det_type: str = "functional",
    nstate: int = NO_STATE_ID,
    subsequential_label: int = 0,
    weight: WeightLike | None = None,
    increment_subsequential_label: bool = False,
) -> Fst:
    """An equivalent transducer with at most one arc for each input label at a state. ε counts as a label."""
    fst = prune(ifst, weight=weight)
    one_of("det_type", det_type, "functional nonfunctional disambiguate")
    _no_subsequential_label(subsequential_label + increment_subsequential_label)
    if det_type == "nonfunctional" and not fst._core.is_acceptor():
        refuse('det_type="nonfunctional", for which optimize serves')
    within(fst._become(fst._core.determinize(det_type == "disambiguate")), nstate)
    return fst


def disambiguate(
    ifst: FstLike,
    delta: float = DELTA,
    nstate: int = NO_STATE_ID,
    subsequential_label: int = 0,
    weight: WeightLike | None = None,
) -> Fst:
    """An equivalent transducer with at most one path for each string of input labels. ε counts as a label."""
    fst = prune(ifst, weight=weight)
    _no_subsequential_label(subsequential_label)
    within(fst._become(fst._core.disambiguate()), nstate)
    return fst


def epsnormalize(ifst: FstLike, eps_norm_type: str = "input") -> Fst:
    """An acceptor without ε-arcs."""
    one_of("eps_norm_type", eps_norm_type, "input output")
    if not compiled(ifst)._core.is_acceptor():
        refuse("epsnormalize of a transducer, for which synchronize often serves")
    return rmepsilon(ifst)


def push(
    ifst: FstLike,
    delta: float = DELTA,
    push_weights: bool = False,
    push_labels: bool = False,
    remove_common_affix: bool = False,
    remove_total_weight: bool = False,
    reweight_type: str = "to_initial",
) -> Fst:
    """An equivalent transducer whose weights or outputs come as early or as late as they can."""
    fst = compiled(ifst)
    if remove_common_affix and push_labels:
        refuse("remove_common_affix")
    core = fst._core.push(push_weights, push_labels, is_to_final(reweight_type), remove_total_weight)
    return made(core, fst._tables)


def shortestpath(
    ifst: FstLike,
    delta: float = SHORTEST_DELTA,
    nshortest: int = 1,
    nstate: int = NO_STATE_ID,
    queue_type: str = "auto",
    unique: bool = False,
    weight: WeightLike | None = None,
) -> Fst:
    """The best paths; or with `unique`, a path for each of an acceptor's best strings."""
    fst = compiled(ifst)
    one_of("queue_type", queue_type, QUEUES)
    within(fst, nstate)
    return made(fst._core.shortest_paths(natural("nshortest", nshortest), unique), fst._tables).prune(
        weight=weight
    )


def shortestdistance(
    ifst: FstLike,
    delta: float = SHORTEST_DELTA,
    nstate: int = NO_STATE_ID,
    queue_type: str = "auto",
    reverse: bool = False,
) -> list[Weight]:
    """For each state the ⊕ of the paths to it, or with `reverse` of those from it."""
    fst = compiled(ifst)
    one_of("queue_type", queue_type, QUEUES)
    within(fst, nstate)
    return [Weight(fst.weight_type(), distance) for distance in fst._core.distances(reverse)]


def randgen(
    ifst: FstLike,
    npath: int = 1,
    seed: int = -1,
    select: str = "uniform",
    max_length: int = LONGEST,
    weighted: bool = False,
    remove_total_weight: bool = False,
) -> Fst:
    """The paths of some random walks, without their weights."""
    fst = compiled(ifst)
    is_by_weight = one_of("select", select, "uniform log_prob fast_log_prob") != "uniform"
    if weighted:
        refuse("randgen with weighted=True")
    seed = random.SystemRandom().getrandbits(64) if seed <= 0 else seed % 2**64
    core = fst._core.randgen(natural("npath", npath), natural("max_length", max_length), is_by_weight, seed)
    return made(core, fst._tables)


def equal(ifst1: FstLike, ifst2: FstLike, delta: float = DELTA) -> bool:
    """Whether both have the same states, with the same arcs in the same order."""
    first, second = all_compiled(ifst1, ifst2)
    return first._core.equal(second._core, delta)


def isomorphic(ifst1: FstLike, ifst2: FstLike, delta: float = DELTA) -> bool:
    """Whether they are equal but for the order of states and arcs."""
    first, second = all_compiled(ifst1, ifst2)
    return first._core.isomorphic(second._core, delta)


def equivalent(ifst1: FstLike, ifst2: FstLike, delta: float = DELTA) -> bool:
    """Whether two acceptors give each string the same weight."""
    first, second = all_compiled(ifst1, ifst2)
    return first._core.equivalent(second._core, delta)


def randequivalent(
    ifst1: FstLike,
    ifst2: FstLike,
    npath: int = 1,
    delta: float = DELTA,
    select: str = "uniform",
    max_length: int = LONGEST,
    seed: int = -1,
) -> bool:
    """Whether both give the same weight to the pairs of some random paths of each."""
    both = all_compiled(ifst1, ifst2)
    if npath < 1:
        raise FstArgError(f"npath is 1 or more, not {npath}")

    def total(fst: Fst, inputs: list[int], outputs: list[int]) -> float:
        upper, lower = (
            accep("".join(f"[{label}]" for label in side if label), None, fst.arc_type(), "byte")
            for side in (inputs, outputs)
        )
        return (upper @ fst @ lower)._core.total()

    for source in both:
        paths = randgen(source, npath, seed, select, max_length).paths()
        while not paths.done():
            first, second = (total(fst, paths.ilabels(), paths.olabels()) for fst in both)
            if not math.isclose(first, second, abs_tol=delta):
                return False
            paths.next()
    return True

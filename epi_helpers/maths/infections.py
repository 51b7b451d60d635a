"""Which terms of a model are new infections."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

import sympy as sp

from .algebra import evident_sign
from .calculus import derivative, flows, names
from .disease_free import require_infected
from .model import Model
from .structure import is_pool, near_disease_free

Split = Mapping[str, sp.Expr]


def _terms(expression: sp.Expr, states: tuple[str, ...]) -> Iterator[sp.Expr]:
    """The gains and losses in a rate. (beta S - gamma) I holds two, but beta (N - I) I only one."""
    for term in sp.Add.make_args(expression):
        gain = not term.could_extract_minus_sign()
        parts = sp.Mul.make_args(term)
        for position, factor in enumerate(parts):
            varying = factor.is_Add and not names(factor).isdisjoint(states)
            if varying and not (gain and is_pool(factor, states)) and _is_mixture(factor, states):
                rest = sp.Mul(*parts[:position], *parts[position + 1 :])
                for part in factor.args:
                    yield from _terms(rest * part, states)
                break
        else:
            if term != 0:
                yield term


def _is_mixture(factor: sp.Expr, states: tuple[str, ...]) -> bool:
    """Whether a sum mixes gains with losses, or linear terms with nonlinear ones."""
    kinds = {(term.could_extract_minus_sign(), _is_linear(term, states)) for term in factor.args}
    return (
        len({sign for sign, _ in kinds}) > 1
        or len({linear for _, linear in kinds}) > 1
        and _has_product(factor, states)
    )


def _has_product(factor: sp.Expr, states: tuple[str, ...]) -> bool:
    return any(len(names(term).intersection(states)) > 1 for term in factor.args)


def _is_linear(term: sp.Expr, states: tuple[str, ...]) -> bool:
    return all(names(derivative(term, s)).isdisjoint(states) for s in names(term).intersection(states))


def _is_transfer(model: Model, term: sp.Expr, into: str) -> bool:
    """Whether a gain is a share of what another infected class loses."""
    gained = flows(term)
    for source in names(term).intersection(model.infected) - {into}:
        losses = [t for t, weight in flows(model.equations[source]).items() if weight < 0]
        if all(any(_is_share(part, loss, model.states) for loss in losses) for part in gained):
            return True
    return False


def _is_share(part: sp.Expr, loss: sp.Expr, states: tuple[str, ...]) -> bool:
    share = part / loss
    return names(share).isdisjoint(states) and not any(f.is_Pow and f.exp.is_negative for f in sp.Mul.make_args(share))


@lru_cache(maxsize=256)
def _gains(model: Model) -> dict[str, list[tuple[str, sp.Expr]]]:
    """The gains of the infected classes, other than transfers between them, as (class, term) by kind."""
    require_infected(model)
    kinds: dict[str, list[tuple[str, sp.Expr]]] = {"contact": [], "birth": [], "return": [], "shedding": []}
    for state in model.infected:
        for term in _terms(near_disease_free(model, model.equations[state]), model.states):
            if names(term).isdisjoint(model.infected) or _is_loss(term) or _is_transfer(model, term, state):
                continue
            if not _is_linear(term, model.states):
                kind = "contact"
            elif state not in names(term):
                kind = "shedding"
            else:
                losses = [t for t, weight in flows(model.equations[state]).items() if weight < 0]
                returns = any(_is_share(part, loss, model.states) for part in flows(term) for loss in losses)
                kind = "return" if returns else "birth"
            kinds[kind].append((state, term))
    return kinds


def _is_loss(term: sp.Expr) -> bool:
    sign = evident_sign(term) if any(f.is_Add for f in sp.Mul.make_args(term)) and len(names(term)) < 30 else None
    return sign == -1 if sign else bool(term.could_extract_minus_sign() and term.as_coeff_Mul()[0] < 0)


def _collect(model: Model, *kinds: str) -> Split:
    gains = [gain for kind in kinds for gain in _gains(model)[kind]]
    return {state: sp.Add(*(term for into, term in gains if into == state)) for state in model.infected}


def new_infections(model: Model) -> Split:
    """The rate of new infections into each infected class: as given, or found from the flows.

    Contacts (nonlinear gains) and infected births count. Transfers between infected classes do not,
    nor does shedding into a reservoir, unless nothing else could.
    """
    if model.new_infections is not None:
        return {s: near_disease_free(model, model.new_infections.get(s, sp.S.Zero)) for s in model.infected}
    found = _collect(model, "contact", "birth")
    return found if any(rate != 0 for rate in found.values()) else _collect(model, "shedding", "return")


def other_splits(model: Model) -> list[Split]:
    """The other ways in which an author might reasonably have counted new infections."""
    if model.new_infections is not None:
        return []
    options = [
        _collect(model, "contact"),
        _collect(model, "contact", "birth", "shedding"),
        _collect(model, "contact", "birth", "return"),
    ]
    distinct = [new_infections(model)]
    for split in options:
        if split not in distinct and any(rate != 0 for rate in split.values()):
            distinct.append(split)
    return distinct[1:]

"""Small edits to the syntax tree of a formula, and quick evaluation of the results."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from ...reading.numbers import parse_number
from ...reading.syntax import Formula, Tree, renamed

Path = tuple[int, ...]
Edit = tuple[str, str, Tree]  # the kind of slip, the mend in words, the mended tree
_CALLS = {"sqrt": np.sqrt, "exp": np.exp, "log": np.log, "Abs": np.abs, "Max": np.maximum, "Min": np.minimum}
_INVERSES = {"sqrt": np.square, "exp": np.log, "log": np.exp}


def nodes(tree: Tree, path: Path = ()) -> Iterator[tuple[Path, Tree]]:
    yield path, tree
    for i, part in enumerate(tree.parts if tree.kind != "piecewise" else ()):
        yield from nodes(part, (*path, i))


def replaced(tree: Tree, path: Path, new: Tree) -> Tree:
    if not path:
        return new
    i = path[0]
    return Tree(tree.kind, tree.text, (*tree.parts[:i], replaced(tree.parts[i], path[1:], new), *tree.parts[i + 1 :]))


def unfoldings(tree: Tree, definitions: Mapping[str, Formula], most: int) -> Iterator[Tree]:
    """The formula, then with one more level of its definitions written out each time, while it is small."""

    def unfolded(node: Tree) -> Tree:
        if node.kind == "name" and node.text in definitions:
            return definitions[node.text].tree
        return replace(node, parts=tuple(map(unfolded, node.parts)))

    for _ in range(3):
        if sum(1 for _ in tree.walk()) <= most:
            yield tree
            tree = unfolded(tree)


def flipped(tree: Tree) -> Tree:
    return tree.parts[0] if tree.kind == "minus" else Tree("minus", "", (tree,))


def _without(tree: Tree, i: int) -> Tree:
    rest = (*tree.parts[:i], *tree.parts[i + 1 :])
    return rest[0] if len(rest) == 1 and rest[0].kind != "over" else replace(tree, parts=rest)


def _local_edits(node: Tree, names: Sequence[str]) -> Iterator[Edit]:
    """Edits of one node. Its own text is left out of the words when it is long."""
    inside = f" in `{node}`" if len(node.parts) > 1 and len(text := str(node)) < 60 and text else ""
    if node.kind == "sum":
        for i, part in enumerate(node.parts):
            bare = part.parts[0] if part.kind == "minus" else part
            yield "sign", f"flipping the sign of `{bare}`{inside}", replaced(node, (i,), flipped(part))
            yield "term", f"dropping the stray term `{bare}`{inside}", _without(node, i)
    elif node.kind == "product":
        for i, part in enumerate(node.parts):
            bare = part.parts[0] if part.kind == "over" else part
            yield (
                "term",
                f"dropping the stray {'divisor' if bare is not part else 'factor'} `{bare}`{inside}",
                _without(node, i),
            )
    elif node.kind == "power":
        yield "term", f"dropping the exponent of `{node}`", node.parts[0]
    elif node.text in ("Max", "Min"):
        other = "Min" if node.text == "Max" else "Max"
        yield "symbol", f"reading {other} for {node.text}", replace(node, text=other)
    elif node.text == "exp":
        yield "sign", f"flipping the sign inside `{node}`", replaced(node, (0,), flipped(node.parts[0]))
    elif node.kind == "name":
        yield from (
            ("symbol", f"reading `{name}` for `{node}`", Tree("name", name)) for name in names if name != node.text
        )
    elif node.kind == "number" and len(node.text) == 1:
        yield from (("digit", f"reading {k} for {node.text}", Tree("number", str(k))) for k in range(1, 10))


def small_edits(tree: Tree, names: Sequence[str]) -> Iterator[Edit]:
    """One sign, symbol or term changed: in one place, then wherever the same part recurs."""
    yield "sign", "flipping the sign", flipped(tree)
    yield "other-quantity", "taking the reciprocal", Tree("over", "", (tree,))
    places: dict[Tree, list[Path]] = {}
    found = list(nodes(tree))
    parents = dict(found)
    for path, node in found:
        places.setdefault(node, []).append(path)
    for node, paths in places.items():
        for kind, words, new in _local_edits(node, names):
            for path in paths:
                context = "" if len(paths) == 1 else _context(parents, path) if not node.parts else " in one place"
                yield kind, words + context, replaced(tree, path, new)
            if len(paths) > 1:
                yield kind, f"{words} throughout", reduce(lambda t, p: replaced(t, p, new), paths, tree)  # noqa: B023
    endings = {name: re.fullmatch(r"(.+?)_?([a-z]|\d+)", name) for name in names}
    split = {name: (match[1], match[2]) for name, match in endings.items() if match}
    by_parts = {parts: name for name, parts in split.items()}
    for old, new_end in itertools.permutations(sorted({end for _, end in split.values()}), 2):
        table = {
            n: by_parts[stem, new_end] for n, (stem, end) in split.items() if end == old and (stem, new_end) in by_parts
        }
        if len(table.keys() & tree.names()) > 1:
            yield "symbol", f"reading the subscript {new_end} for {old}", renamed(tree, table)


def _context(parents: Mapping[Path, Tree], path: Path) -> str:
    around = next((parents[path[:k]] for k in reversed(range(len(path))) if len(parents[path[:k]].parts) > 1), None)
    return f" in `{around}`" if around and len(str(around)) < 60 else " in one place"


class Numeric:
    """Evaluates trees on arrays of sample values. An edited tree shares most of its nodes, and their values."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self._known: dict[int, tuple[Tree, Any]] = {}  # holding the tree keeps its id unique

    def __call__(self, tree: Tree) -> Any:
        if id(tree) not in self._known:
            self._known[id(tree)] = (tree, self._compute(tree))
        return self._known[id(tree)][1]

    def _compute(self, tree: Tree) -> Any:
        if tree.kind == "name":
            return self.values.get(tree.text, np.float64("nan"))
        if tree.kind == "number" and (number := parse_number(tree.text)):
            return np.float64(number.value)
        if tree.kind not in ("sum", "product", "minus", "over", "power", "call"):
            return np.float64("nan")
        args = [self(part) for part in tree.parts]
        if tree.kind in ("sum", "product"):
            return sum(args) if tree.kind == "sum" else math.prod(args)
        if tree.kind == "call":
            return reduce(_CALLS[tree.text], args) if len(args) > 1 else _CALLS[tree.text](args[0])
        return -args[0] if tree.kind == "minus" else 1 / args[0] if tree.kind == "over" else args[0] ** args[1]

    def requirements(self, tree: Tree, needed: Any, path: Path = ()) -> Iterator[tuple[Path, Tree, Any]]:
        """For each part: the value that it would need, all else unchanged, for the whole to be `needed`."""
        yield path, tree, needed
        for i, part in enumerate(tree.parts):
            with np.errstate(all="ignore"):
                others = [self(other) for j, other in enumerate(tree.parts) if j != i]
                if tree.kind in ("sum", "product"):
                    inner = needed - sum(others) if tree.kind == "sum" else needed / math.prod(others)
                elif tree.kind in ("minus", "over"):
                    inner = -needed if tree.kind == "minus" else 1 / needed
                elif tree.kind == "power" and i == 0:
                    inner = needed ** (1 / others[0])
                elif tree.text in _INVERSES or tree.text in ("Max", "Min"):
                    inner = _INVERSES.get(tree.text, np.positive)(needed)
                else:
                    continue
            yield from self.requirements(part, inner, (*path, i))

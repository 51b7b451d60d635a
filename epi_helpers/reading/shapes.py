"""What each quantity takes in a paper file. `auditing.quantities` says how each is judged."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Shape:
    """`printed` is: entry, list, rows, by-state, condition, text, or a tuple of the allowed words."""

    printed: str | tuple[str, ...]
    needs: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()


_LINEAR = ("at", "states", "from", "substitute")
SHAPES = {
    "r0": Shape("entry", takes=("of",)),
    "elasticity": Shape("entry", ("of",)),
    "equilibrium": Shape("by-state", ("at",)),
    "endemic-polynomial": Shape("list", ("of",), ("at",)),
    "steady-state": Shape("by-state", takes=("states", "substitute")),
    "existence": Shape(("exists", "unique", "none"), takes=("at", "when")),
    "jacobian": Shape("rows", takes=("at", "states", "substitute")),
    "charpoly": Shape("list", takes=_LINEAR),
    "hurwitz": Shape("list", takes=_LINEAR),
    "eigenvalues": Shape("list", takes=_LINEAR),
    "stability": Shape(("stable", "unstable"), ("at",), ("when", "states")),
    "equations": Shape("by-state", takes=("substitute",)),
    "rate": Shape("entry", ("of",), ("substitute",)),
    "value": Shape("entry", ("of",), ("at", "substitute")),
    "inequality": Shape("condition", takes=("when", "at")),
    "equivalence": Shape("condition", ("when",)),
    "new-infections": Shape("by-state", takes=("substitute",)),
    "transitions": Shape("by-state", takes=("substitute",)),
    "f-matrix": Shape("rows", takes=("states", "substitute")),
    "v-matrix": Shape("rows", takes=("states", "substitute")),
    "m-matrix": Shape(("holds",), takes=("from",)),
    "ngm-assumptions": Shape(("holds",)),
    "trajectory": Shape("entry", ("scenario", "of", "feature"), ("until",)),
    "course": Shape(("falls", "rises", "rises then falls", "falls then rises"), ("scenario", "of"), ("until",)),
    "limit": Shape(("disease-free", "endemic"), ("scenario",)),
    "statement": Shape("text", ("missing",)),
}
PLACES = ("disease-free", "endemic")
FEATURES = ("peak", "peak-time", "final", "minimum")

"""A paper file from an SBML model."""

import json
import textwrap
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from os import PathLike

from ...maths.disease_free import disease_free_state
from ...maths.errors import DerivationError
from ...maths.proposal import propose_infected
from ...maths.structure import populations
from ..errors import InputError
from ..reader import FORMAT, loads
from ..scope import KEYWORDS
from ..syntax import renamed
from .mathml import number
from .system import System, read_system

PROPOSAL = "a proposal from the model's structure; please check it"


def _text(value: str) -> str:
    return json.dumps("".join(c if c.isprintable() else " " for c in value), ensure_ascii=False)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(
        "".join(c if c.isprintable() else " " for c in text), 100, initial_indent="# ", subsequent_indent="#   "
    )


def _usable(system: System) -> System:
    """Rename the few ids that a paper file cannot use."""
    ids = [*system.values, *system.definitions]
    table: dict[str, str] = {}
    for old in ids:
        new = old.lstrip("_")[:90]
        new = new if new[:1].isalpha() else f"x{new}"
        while new in (*KEYWORDS, "null") or (new != old and new in (*ids, *table.values())):
            new += "_"
        table[old] = new
    return replace(
        system,
        equations={table[name]: renamed(tree, table) for name, tree in system.equations.items()},
        definitions={table[name]: renamed(tree, table) for name, tree in system.definitions.items()},
        values={table[name]: value for name, value in system.values.items()},
        meanings={table[name]: system.meanings.get(name) or name for name in ids},
    )


def _file(system: System, proposals: Iterable[str] = ()) -> str:
    parameters = [name for name in system.values if name not in system.equations]

    def section(key: str, pairs: dict[str, object], indent: str = "") -> list[str]:
        return (
            [f"{indent}{key}:", *(f"{indent}  {name}: {value}".rstrip() for name, value in pairs.items())]
            if pairs
            else []
        )

    def meanings(names: Iterable[str]) -> dict[str, object]:
        return {n: "" if system.meanings[n] == n else _text(system.meanings[n]) for n in names}

    lines = [
        *(
            line
            for text in ["Imported from SBML. Add what the paper prints under `claims`.", *system.omitted]
            for line in _comment(text)
        ),
        f"format: {FORMAT}",
        f"title: {_text(system.title)}",
        f"citation: {_text(system.citation)}",
        "",
        *section("parameters", meanings(parameters)),
        *section("states", {name: meaning for name, meaning in meanings(system.equations).items() if meaning}),
        *section("definitions", dict(system.definitions)),
        "",
        "models:",
        "  printed:",
        *section("equations", dict(system.equations), "    "),
        *proposals,
        "",
        "scenarios:",
        "  base:",
        *section("parameters", {name: number(system.values[name]) for name in parameters}, "    "),
        *section("initial", {name: number(system.values[name]) for name in system.equations}, "    "),
        "",
        "claims: []",
    ]
    return "\n".join(lines) + "\n"


def paper_file_from(path: str | PathLike[str]) -> tuple[str, list[str]]:
    """(the text of a paper file, sentences that the user must be told)."""
    system = _usable(read_system(path))
    try:
        model = loads(_file(system)).model()
    except InputError as error:
        raise InputError(f"The model cannot be written as a paper file. {error.message}", file=str(path)) from None
    infected = propose_infected(model, system.values)
    if not infected:
        note = "No infected states could be proposed from the model's structure. List them under `infected`."
        return _file(system, [f"    infected: []  # {note}"]), [*system.omitted, note]
    lines = [f"    infected: [{', '.join(infected)}]  # {PROPOSAL}"]
    notes = [f"The infected states {', '.join(infected)} are {PROPOSAL}."]
    with suppress(DerivationError):
        filled: dict[str, float] = {}
        left_open = disease_free_state(replace(model, infected=infected)).open
        for group in populations(model):
            if candidates := [state for state in group if state in left_open]:
                largest = max(candidates, key=system.values.__getitem__)
                others = [state for state in candidates if state != largest]
                filled |= {state: system.values[state] for state in others}
                filled[largest] = float(f"{sum(system.values[state] for state in group if state not in others):.7g}")
        if filled:
            pairs = ", ".join(f"{state}: {number(value)}" for state, value in filled.items())
            lines.append(f"    disease_free: {{{pairs}}}  # a proposal: the initial population, with no one infected")
            notes.append(
                f"The equations leave the disease-free state open; {pairs} is a proposal from the initial values."
            )
    return _file(system, lines), [*system.omitted, *notes]

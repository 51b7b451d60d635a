"""Markdown with maths, in which text from a paper file stays text."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ..reading.errors import InputError
from ..reading.expressions import parse_tree
from ..reading.paper import Paper
from .latex import lines, tree_latex

MARKS = {"confirmed": "✓", "discrepant": "✗", "uncheckable": "?", "undecided": "…"}


@dataclass(frozen=True, repr=False)
class Text:
    """Markdown that typesets itself in Jupyter. `claims` has the id of each claim shown; "" if for another model."""

    markdown: str
    claims: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return self.markdown

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, object]]:
        data = {"text/markdown": self.markdown, "text/plain": "Typeset result"}
        return data, {"claims": list(self.claims)} if self.claims else {}


def escaped(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|$#!~])", r"\\\1", " ".join(text.split()))
    text = re.sub(r"^([-+=]|\d+(?=[.)]( |$)))", lambda m: f"{m[1]}\\" if m[1].isdigit() else f"\\{m[1]}", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def code(text: str) -> str:
    return f"`{text}`" if re.fullmatch(r"[\w .:{},()-]+", text) else escaped(text)


def sentence(message: str, paper: Paper) -> str:
    """A message, with each formula between backticks typeset."""
    scope = paper.scope() if "`" in message else None

    def typeset(text: str) -> str:
        for condition in (False, True):
            with suppress(InputError):
                return f"${tree_latex(parse_tree(text, scope, condition))}$" if scope else code(text)
        return code(text)

    parts = re.split(r"`([^`]+)`", message)
    return "".join(typeset(part) if i % 2 else _spaced(part) for i, part in enumerate(parts))


def _spaced(text: str) -> str:
    return " " * text[:1].isspace() + escaped(text) + " " * (text[-1:].isspace() and not text.isspace())


def cited(where: str) -> str:
    """A place in the paper, with a bare number such as (6) called an equation."""
    return escaped(f"equation {where}" if where.startswith("(") else where)


def maths(latex: str, marked: bool = False) -> str:
    """Inline maths at full size. A long sum comes in pieces, between which the line can break."""
    return " ".join(rf"$\displaystyle {boxed(piece, marked)}$" for piece in lines(latex, 78))


def boxed(latex: str, marked: bool) -> str:
    return rf"\boxed{{{latex}}}" if marked else latex


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, [":--"] * len(header), *rows])


def quote(paragraphs: Iterable[str]) -> str:
    return "\n".join(f"> {line}".rstrip() for line in "\n\n".join(filter(None, paragraphs)).split("\n"))


def display(latex: str) -> str:
    return f"$${latex}$$"

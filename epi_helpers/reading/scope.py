"""The names that a formula may use, and how typed text is matched to them."""

import re
from collections.abc import Iterable

from .errors import InputError, quoted, suggestion
from .text import plain

KEYWORDS = ("and", "or", "not", "True", "exists", "sqrt", "exp", "log", "Abs", "Max", "Min", "Piecewise")


def parse_name(text: str, what: str) -> str:
    name = plain(text)
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,99}", name):
        raise InputError(f"{quoted(text)} cannot name {what}. Start with a letter, then use letters, digits and _.")
    if name in KEYWORDS:
        raise InputError(f"{quoted(text)} is a word of the formula language and cannot name {what}. Rename it.")
    return name


class Scope:
    """`aliases` map a typed name to the symbol that it stands for."""

    def __init__(self, names: Iterable[str], aliases: dict[str, str] | None = None) -> None:
        self.names = {name: name for name in names} | (aliases or {})
        bare: dict[str, set[str]] = {}
        for typed, name in self.names.items():
            bare.setdefault(typed.replace("_", ""), set()).add(name)
        self._bare = {key: found.pop() for key, found in bare.items() if len(found) == 1}

    def get(self, word: str) -> str | None:
        """The declared name that a word spells. μh, mu_h and muh are one, unless two are declared."""
        loose = None if word.startswith("_") or word.endswith("_") else self._bare.get(word.replace("_", ""))
        return self.names.get(word) or loose

    def one(self, text: str, what: str) -> str:
        if (name := self.get(plain(text))) is None:
            raise InputError(f"{quoted(text)} is not {what}. {suggestion(plain(text), self.names)}")
        return name

    def product(self, word: str) -> list[str]:
        """The names in a word such as betaSI, if there is exactly one way to read it."""
        if name := self.get(word):
            return [name]
        readings: list[list[list[str]]] = [[[]]]
        for end in range(1, min(len(word), 200) + 1):
            heads = ((readings[start], self.get(word[start:end])) for start in range(end))
            readings.append([[*head, name] for before, name in heads if name for head in before][:2])
        found = readings[-1] if len(word) <= 200 else []
        if len(found) > 1:
            first, second = ("*".join(reading) for reading in found)
            raise InputError(f"{quoted(word)} is ambiguous: it could be {first} or {second}. Write the stars.")
        if not found and word in ("t", "time"):
            raise InputError("Rates may not depend on time itself, and delays such as I(t - tau) are not read.")
        if not found:
            mend = suggestion(word, self.names, "Declare it under `parameters` or `definitions`.")
            raise InputError(f"Unknown symbol {quoted(word)}. {mend}")
        return found[0]

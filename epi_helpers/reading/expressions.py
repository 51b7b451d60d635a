"""A parser for formulas and conditions. It builds a tree and evaluates nothing."""

import re
from collections.abc import Callable, Mapping

from . import limits
from .errors import InputError, quoted
from .numbers import DIGITS, parse_number
from .scope import Scope
from .syntax import RELATIONS, Formula, Tree, build
from .text import plain

_TOKEN = re.compile(
    rf"\s*(?:(?P<number>{DIGITS}(?:[eE][+-]?\d+)?)|(?P<word>[A-Za-z]\w*)|(?P<sign>\*\*|[<>=!]=|[-+*/^()\[\]{{}},<>=&|])|(?P<other>\S))",
    re.ASCII,
)
_CALLS = {name.lower(): name for name in ("sqrt", "exp", "log", "Abs", "Max", "Min", "Piecewise")} | {"ln": "log"}
_SPELLINGS = {"**": "^", "=": "==", "&": "and", "|": "or", "[": "(", "{": "(", "]": ")", "}": ")"}
Token = tuple[str, str]  # (kind, text)


_LOOK_ALIKES = {
    r"\d\s*[×x*·⋅]\s*10[-−–]\d": "may be a power of ten whose exponent has dropped. Write 10^-2, or space the minus",
    r"(?<![\w.,])[1-9]\d*·(?!10\s*[\^⁻⁰¹²³⁴-⁹])\d": "may hold a decimal point or a product. Write . or *",
    r"\d[¼-¾⅐-⅞]": "may be a sum or a product. Write it as a decimal",
    r"^[\d.,]+\s*[–—]\s*[\d.,]+$": "looks like a range. Give one value; a printed range is written `4 to 6`",
}


def _tokens(text: str, scope: Scope) -> list[Token]:
    tokens: list[Token] = []
    lists: list[int | None] = []  # for each open bracket: the commas so far, if it holds arguments
    text = re.sub(r"(?<=\d)\s*[xX]\s*(?=10\s*(\^|\*\*))", "*", text) if not scope.get("x") else text
    if scope.get("t") and re.search(r"\w\(t\)", text):
        raise InputError("Since t is declared, X(t) is ambiguous. Write X for a state, or X*t for a product.")
    for match in _TOKEN.finditer(re.sub(r"(?<=\w)\(t\)", "   ", text)):
        kind = str(match.lastgroup)
        word = _SPELLINGS.get(match[kind], match[kind])
        if kind == "other":
            raise InputError(f"The character {quoted(word)} has no meaning in a formula.")
        if kind == "number" and "," in word and lists and lists[-1] is not None:
            tokens += _comma_in_arguments(word, text, match.end(), lists[-1])
            lists[-1] += 1
        elif kind == "number":
            if (exponent := re.search("[eE]", word)) and exponent[0] == "E" and scope.get("E") and word != text:
                raise InputError(
                    f"{quoted(word)} is ambiguous, since E is declared. Write e for a power of ten, or *E."
                )
            parse_number(word)
            tokens.append((kind, word))
        elif kind == "word" and word not in ("and", "or", "not", "True", "exists"):
            if word in _CALLS.values() or (word.lower() in _CALLS and not scope.get(word)):
                tokens.append(("call", _CALLS[word.lower()]))
            else:
                tokens += [("name", name) for name in scope.product(word)]
        else:
            if word == "(":
                lists.append(0 if tokens[-1:] in ([("call", "Max")], [("call", "Min")]) else None)
                if len(lists) > limits.EXPRESSION_DEPTH:
                    raise InputError(f"Brackets nest deeper than the limit of {limits.EXPRESSION_DEPTH}.")
            elif word == ")" and lists:
                lists.pop()
            elif word == "," and lists and lists[-1] is not None:
                lists[-1] += 1
            tokens.append(("sign", word))
    return [*tokens, ("end", "")]


def _comma_in_arguments(word: str, text: str, end: int, commas: int) -> list[Token]:
    """Max(0,1 - x) has no other comma, so this one separates. With another, it could be decimal."""
    depth = 0
    for character in text[end:]:
        depth += (character in "([{") - (character in ")]}")
        commas += character == "," and depth == 0
        if depth < 0:
            break
    if commas or word.count(",") > 1:
        raise InputError(
            f"{quoted(word)} is ambiguous inside Max or Min. Use a decimal point, or a space after the comma."
        )
    left, right = word.split(",")
    return [("number", left), ("sign", ","), ("number", right)]


def _arithmetic(*trees: Tree) -> tuple[Tree, ...]:
    if any(tree.is_condition for tree in trees):
        raise InputError("A comparison stands where a formula is needed.")
    return trees


def _logical(*trees: Tree) -> tuple[Tree, ...]:
    if not all(tree.is_condition for tree in trees):
        raise InputError("A condition needs a comparison, as in R0 > 1.")
    return trees


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.position, self.depth = tokens, 0, 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *signs: str) -> str | None:
        if self.next[0] != "sign" or self.next[1] not in signs:
            return None
        self.position += 1
        return self.tokens[self.position - 1][1]

    def need(self, sign: str) -> None:
        if not self.take(sign):
            raise self.unexpected(f"{sign!r}")

    def unexpected(self, wanted: str) -> InputError:
        found = "the formula ends" if self.next[0] == "end" else f"found {quoted(self.next[1])}"
        return InputError(f"Expected {wanted}, but {found}.")

    def joined(self, word: str, part: Callable[[], Tree]) -> Tree:
        parts = [part()]
        while self.take(word):
            parts.append(part())
        return parts[0] if len(parts) == 1 else Tree("logic", word, _logical(*parts))

    def condition(self) -> Tree:
        return self.joined("or", lambda: self.joined("and", self.comparison))

    def comparison(self) -> Tree:
        if self.take("not"):
            return Tree("logic", "not", _logical(self.nested(self.comparison)))
        if word := self.take("True", "exists"):
            return Tree("true", word)
        left, links = self.sum(), []
        while relation := self.take(*RELATIONS):
            links.append(Tree("relation", relation, _arithmetic(left, left := self.sum())))
        return Tree("logic", "and", tuple(links)) if len(links) > 1 else (links or [left])[0]

    def sum(self) -> Tree:
        terms: list[Tree] = []
        sign = self.take("+", "-")
        while sign or not terms:
            term = self.product()
            terms.append(Tree("minus", "", _arithmetic(term)) if sign == "-" else term)
            sign = self.take("+", "-")
        return terms[0] if len(terms) == 1 else Tree("sum", "", _arithmetic(*terms))

    def product(self) -> Tree:
        factors = [self.power()]
        while True:
            if sign := self.take("*", "/"):
                factor = self.power()
                factors.append(Tree("over", "", _arithmetic(factor)) if sign == "/" else factor)
            elif self.next[0] in ("name", "call") or self.next == ("sign", "("):
                if factors[-1].kind == "over":
                    raise InputError(
                        "A product without a star after a division is ambiguous: write a/(b*c) or (a/b)*c."
                    )
                factors.append(self.power())
            else:
                return factors[0] if len(factors) == 1 else Tree("product", "", _arithmetic(*factors))

    def nested(self, part: Callable[[], Tree]) -> Tree:
        self.depth += 1
        if self.depth > limits.EXPRESSION_DEPTH:
            raise InputError(f"The formula nests deeper than the limit of {limits.EXPRESSION_DEPTH}.")
        tree = part()
        self.depth -= 1
        return tree

    def power(self) -> Tree:
        if sign := self.take("+", "-"):
            inner = self.nested(self.power)
            return Tree("minus", "", _arithmetic(inner)) if sign == "-" else inner
        base = self.atom()
        return Tree("power", "", _arithmetic(base, self.nested(self.power))) if self.take("^") else base

    def atom(self) -> Tree:
        if self.take("("):
            inner = self.nested(self.condition)
            self.need(")")
            return inner
        kind, text = self.next
        if kind not in ("number", "name", "call"):
            raise self.unexpected("a number, a name or a bracket")
        self.position += 1
        return self.nested(lambda: self.call(text)) if kind == "call" else Tree(kind, text)

    def call(self, name: str) -> Tree:
        self.need("(")
        arguments: list[Tree] = []
        while not arguments or self.take(","):
            if name == "Piecewise":
                self.need("(")
                arguments += _arithmetic(self.sum())
                self.need(",")
                arguments += _logical(self.condition())
                self.need(")")
            else:
                arguments += _arithmetic(self.sum())
        self.need(")")
        if name == "Piecewise":
            return Tree("piecewise", "", tuple(arguments))
        if (len(arguments) > 1) != (name in ("Max", "Min")):
            raise InputError(f"{name} takes {'one argument' if len(arguments) > 1 else 'two arguments or more'}.")
        return Tree("call", name, tuple(arguments))


def parse_tree(text: str, scope: Scope, condition: bool = False) -> Tree:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"A formula is longer than the limit of {limits.EXPRESSION_CHARACTERS:,} characters.")
    for pattern, doubt in _LOOK_ALIKES.items():
        if re.search(pattern, text):
            raise InputError(f"{quoted(text)} is ambiguous: it {doubt}.")
    try:
        parser = _Parser(_tokens(plain(text), scope))
        tree = parser.condition()
        if parser.next[0] != "end":
            raise parser.unexpected("an operator")
        return (_logical if condition else _arithmetic)(tree)[0]
    except InputError as error:
        raise InputError(f"In {quoted(text)}: {error.message}" if text else "A value is missing here.") from None


def parse_formula(
    text: str, scope: Scope, definitions: Mapping[str, Formula] | None = None, condition: bool = False
) -> Formula:
    tree = parse_tree(text, scope, condition)
    return Formula(text, tree, *build(tree, definitions or {}))

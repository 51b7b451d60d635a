"""Slips in a printed number. Short numbers match by chance, so each slip needs enough digits."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from ...reading.numbers import Complex, Number
from ...reading.paper import Entry
from ..digits import at_digits, decimal
from ..results import Cause, Truth

Repair = tuple[str, str, Fraction, Fraction]  # kind, what happened, the intended size, its last place


def _repairs(number: Number) -> Iterator[Repair]:
    digits, unit, size = number.digits, number.unit, abs(number.value)
    n = len(digits)
    for shift in (1, -1, 2, -2, 3, -3)[: 6 if n > 2 else 2]:
        scale = Fraction(10) ** shift
        yield "digit", "the decimal point has slipped", size * scale, unit * scale
    for i in range(n - 1 if n > 2 else 0):
        swapped = digits[:i] + digits[i + 1] + digits[i] + digits[i + 2 :]
        yield "digit", "two digits are transposed", int(swapped) * unit, unit
    decimals = unit < 1
    for i in range(n - 1 if n > 3 else 0):
        shorter = int(digits[:i] + digits[i + 1 :])
        for last in _last_places(unit, decimals, i, n, 10):
            yield "digit", f"a stray digit {digits[i]} has crept in", shorter * last, last
    for i in range(n if n > 2 else 0):
        for digit in "0123456789":
            longer = int(digits[:i] + digit + digits[i:])
            for last in _last_places(unit, decimals, i, n, Fraction(1, 10)):
                yield "digit", f"the digit {digit} has been dropped", longer * last, last
    for i in range(n - 2 if n > 4 else 0):
        for digit in "0123456789":
            yield (
                "digit",
                f"one digit is {digits[i]} for {digit}",
                int(digits[:i] + digit + digits[i + 1 :]) * unit,
                unit,
            )


def _last_places(unit: Fraction, decimals: bool, i: int, n: int, step: Fraction | int) -> list[Fraction]:
    """A digit gained or lost after the point moves the last place; one before it does not."""
    if not decimals:
        return [unit]
    weight = unit * 10 ** (n - i)  # of the digit just before position i
    return [unit * step] * (weight <= 1) + [unit] * (weight >= 1)


def number_slip(entry: Entry, truth: Truth) -> Cause | None:
    if isinstance(truth, sp.Basic):
        return None
    if isinstance(entry, Complex) and entry.real:
        parts = [(entry.real, Fraction(truth.real)), (entry.imaginary, Fraction(truth.imag))]
        wrong = [(part, value) for part, value in parts if not at_digits(part.value, part.unit, value)]
        return number_slip(*wrong[0]) if len(wrong) == 1 else None
    if not isinstance(entry, Number) or not entry.value or truth.imag:
        return None
    value = Fraction(truth.real)
    told = f"{entry.text} stands for {decimal(value, max(len(entry.digits) + 1, 3))}."
    accepted = ("exact", "rounded", "truncated") if len(entry.digits) > 2 else ("exact", "rounded")[: len(entry.digits)]
    if entry.value * value < 0:
        flipped = replace(entry, value=-entry.value)
        return (
            Cause("sign", f"the sign is flipped: {told}")
            if at_digits(flipped.value, entry.unit, value) in accepted
            else None
        )
    for kind, happened, size, unit in _repairs(entry):
        if at_digits(size, unit, abs(value)) in accepted:
            return Cause(kind, f"{happened}: {told}")
    return None

"""Numbers as printed: their exact value, and the place of their last digit."""

import re
from dataclasses import dataclass
from fractions import Fraction

from . import limits
from .errors import InputError, quoted

DIGITS = r"(?:\d+(?:[.,]\d+)*\.?|\.\d+)"
_POWER = r"(?:[eE](?P<e>[+-]?\d+)|\s*[*xX]\s*10\s*(?:\^|\*\*)\s*(?:(?P<p>[+-]?\d+)|[({]\s*(?P<q>[+-]?\d+)\s*[)}]))"
_NUMBER = re.compile(rf"(?P<sign>[+-]?)\s*(?P<digits>{DIGITS}){_POWER}?(?P<percent>\s*%)?")


@dataclass(frozen=True)
class Number:
    """`0.0300` has the value 3/100 and the unit 1/10000."""

    text: str
    value: Fraction
    unit: Fraction

    @property
    def digits(self) -> str:
        """The significant digits: `300` for 0.0300."""
        return str(abs(self.value) / self.unit).lstrip("0")


@dataclass(frozen=True)
class Complex:
    text: str
    real: Number | None
    imaginary: Number


def _with_point(digits: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"{quoted(digits)} is ambiguous: write {digits.replace(',', '')} if the comma marks thousands, "
            f"or {digits.replace(',', '.')} if it is a decimal comma."
        )
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if digits.count(",") + digits.count(".") > 1:
        raise InputError(f"{quoted(digits)} is not a number. Use one decimal mark and no thousands separator.")
    return digits.replace(",", ".")


def parse_number(text: str) -> Number | None:
    """The number that some plain text spells, or None if it spells something else."""
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    power = match["e"] or match["p"] or match["q"] or "0"
    if len(match["digits"]) > limits.DIGITS or len(power) > 6 or abs(int(power)) > limits.DIGITS:
        raise InputError(f"{quoted(text)} exceeds the limit of {limits.DIGITS} digits or powers of ten.")
    whole, _, decimals = _with_point(match["digits"]).partition(".")
    unit = Fraction(10) ** (int(power) - len(decimals) - (2 if match["percent"] else 0))
    return Number(text, int(match["sign"] + whole + decimals) * unit, unit)


def parse_complex(text: str) -> Complex | None:
    """`-0.804 + 0.239i`, with i, j or Maple's I, or a purely imaginary number."""
    if not (ending := re.search(r"\s*\*?\s*[ijI]$", text)):
        return None
    body = text[: ending.start()]
    for cut in (i for i in range(min(len(body), 700)) if i == 0 or body[i] in "+-"):
        real, imaginary = parse_number(body[:cut].strip()), parse_number(body[cut:])
        if imaginary and (real or cut == 0):
            return Complex(text, real, imaginary)
    return None

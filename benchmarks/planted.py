"""How often a planted slip is located, and how often an unrelated wrong value is given a cause.

The right claims are the confirmed ones of the five papers. Slips are planted by editing their text.
"""

import random
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import epi_helpers as eh
from epi_helpers.auditing.results import cells, shaped
from epi_helpers.reading.claims import ClaimReader
from epi_helpers.reading.numbers import Number
from epi_helpers.reading.syntax import Formula
from epi_helpers.reading.yaml_tree import Node

DATA = Path(__file__).resolve().parents[1] / "data"
NAME = r"[A-Za-z]\w*"
COMPARED = ("r0", "equilibrium", "jacobian", "eigenvalues", "value", "equations", "rate", "v-matrix")


def right_entries() -> Iterator[tuple[Any, Any, Any]]:
    """(paper, check, place) for each entry of a confirmed claim."""
    for path in sorted(DATA.glob("*.yaml")):
        paper = eh.load(path)
        for check in eh.audit(paper, None).checks:
            if check.verdict == "confirmed" and check.claim.quantity in COMPARED and not check.claim.source:
                yield from ((paper, check, key) for key in cells(check.claim.printed))


def number_slip(value: float, rng: random.Random) -> tuple[str, str]:
    mantissa, exponent = f"{abs(value):.{rng.randint(2, 7)}e}".split("e")
    digits, sign = mantissa.replace(".", ""), "-" * (value < 0)
    i = rng.randrange(1, len(digits) - 1)
    slip = rng.choice(["dropped", "added", "transposed", "point", "sign"])
    if slip == "sign":
        sign = "-" * (value > 0)
    digits = {
        "dropped": digits[:i] + digits[i + 1 :],
        "added": digits[:i] + rng.choice("0123456789") + digits[i:],
        "transposed": digits[:i] + digits[i + 1] + digits[i] + digits[i + 2 :],
    }.get(slip, digits)
    power = int(exponent) + (rng.choice([-1, 1]) if slip == "point" else 0)
    return "sign" if slip == "sign" else "digit", f"{sign}{digits[0]}.{digits[1:]}e{power}"


def formula_slip(text: str, symbols: list[str], rng: random.Random) -> tuple[str, str] | None:
    kind, pattern, new = rng.choice(
        [
            ("sign", r" \+ ", " - "),
            ("sign", r" - ", " + "),
            ("symbol", rf"\b(?!sqrt){NAME}", rng.choice(symbols)),
            ("symbol", rf"\b(?!sqrt){NAME}", rng.choice(symbols)),
            ("term", rf" [-+] {NAME}(\*{NAME})*(?=\)| [-+] |$)", ""),
            ("term", r"(?= [-+] )|$", f" + {rng.choice(symbols)}"),
        ]
    )
    places = list(re.finditer(pattern, text))
    return (kind, text[: (at := rng.choice(places)).start()] + new + text[at.end() :]) if places else None


def unrelated_formula(symbols: list[str], rng: random.Random) -> str:
    a, b, c, d, e = (rng.choice(symbols) for _ in range(5))
    return rng.choice([f"{a}*{b}/({c} + {d})", f"({a} + {b})*({c} + {d})/{e}", f"{a}*{b} - {c}*({d} + {e})"])


def judged(paper: Any, check: Any, key: Any, text: str) -> Any:
    entries = cells(check.claim.printed) | {key: ClaimReader(paper).entry(Node(1, text))}
    claim = replace(check.claim, printed=shaped(check.claim.printed, entries))
    return eh.Audit(replace(paper, claims=(claim,)), None).check(claim.id)


def measure(trials: int, seed: int = 0) -> Counter[tuple[str, str]]:
    """Counts by (group, outcome), with `trials` discrepant claims in each of four groups."""
    rng, entries = random.Random(seed), list(right_entries())

    def printed(check: Any, key: Any) -> Any:
        return cells(check.claim.printed)[key]

    numbers = [(p, c, k) for p, c, k in entries if isinstance(printed(c, k), Number) and len(printed(c, k).digits) > 3]
    formulas = [(p, c, k) for p, c, k in entries if isinstance(printed(c, k), Formula) and not c.claim.scenario]
    formulas = [(p, c, k) for p, c, k in formulas if len(printed(c, k).tree.names()) > 1]
    counts: Counter[tuple[str, str]] = Counter()
    for group in ("slips in numbers", "slips in formulas", "unrelated numbers", "unrelated formulas"):
        while counts[group, "all"] < trials:
            paper, check, key = rng.choice(numbers if "numbers" in group else formulas)
            symbols = list(paper.model(check.claim.model).parameters)
            planted: tuple[str, str] | None
            if group == "slips in numbers":
                planted = number_slip(float(check.derived[key].real), rng)
            elif group == "slips in formulas":
                planted = formula_slip(printed(check, key).text, symbols, rng)
            elif group == "unrelated numbers":
                planted = "", f"{float(check.derived[key].real) * 10 ** rng.uniform(-1, 1):.{rng.randint(1, 7)}e}"
            else:
                planted = "", unrelated_formula(symbols, rng)
            if planted and (found := judged(paper, check, key, planted[1])).verdict == "discrepant":
                counts[group, "all"] += 1
                counts[group, "cause"] += found.cause is not None
                counts[group, "right kind"] += found.cause is not None and found.cause.kind == planted[0]
    return counts

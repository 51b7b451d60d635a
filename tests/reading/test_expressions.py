from contextlib import suppress
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import epi_helpers as eh
from epi_helpers.reading.expressions import parse_formula, parse_tree
from epi_helpers.reading.numbers import parse_complex, parse_number
from epi_helpers.reading.paper import parse_value
from epi_helpers.reading.scope import Scope
from epi_helpers.reading.text import plain

NAMES = "beta beta1 mu mu_h S I E N lambda pi gamma Lambda"
SCOPE = Scope(NAMES.split())
beta, beta1, mu, mu_h, S, I, E, N, lam, pi, gamma, Lambda = sp.symbols(NAMES)


def read(text, scope=SCOPE):
    return parse_formula(text, scope).expression


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I*E + pi*lambda - N/S", I * E + pi * lam - N / S),
        ("beta S I", beta * S * I),
        ("βSI/N", beta * S * I / N),
        ("mu(S + I)", mu * (S + I)),
        ("(S + I)(E + N)", (S + I) * (E + N)),
        ("beta*S(t)*I(t)", beta * S * I),
        ("0·5 S", S / 2),
        ("sqrt(2)*log(2)", sp.sqrt(2) * sp.log(2)),
        ("2mu", 2 * mu),
        ("Λ − μ·S × I²", Lambda - mu * S * I**2),
        ("β₁ + μh + μ_h + mu_{h} + µ", beta1 + 3 * mu_h + mu),
        ("S⁻¹", 1 / S),
        ("-S^2", -(S**2)),
        ("2^3^2", 512),
        ("S - I - E", S - I - E),
        ("S/I/E", S / (I * E)),
        ("0,5 S", S / 2),
        ("0.1 + 0.2", sp.Rational(3, 10)),
        ("2.3 × 10^-5 S", sp.Rational(23, 10**6) * S),
        ("Max(0,1 - S)", sp.Max(0, 1 - S)),
        ("√(S + I)", sp.sqrt(S + I)),
        ("[S + I]*{E + N}", (S + I) * (E + N)),
    ],
)
def test_formulas_as_people_write_them(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("betta*S", "Did you mean 'beta'"),
        ("1,658*S", "ambiguous"),
        ("beta/mu N", "ambiguous"),
        ("Max(0,5, S)", "ambiguous"),
        ("2 × 10−2", "ambiguous"),
        ("4·17", "ambiguous"),
        ("1½", "ambiguous"),
        ("0.4–0.6", "ambiguous"),
        ("I(t - 1)", "delays"),
        ("9^(sqrt(2)*9^9)", "beyond"),
        ("S + 2E-1", "ambiguous"),
        ("(S + I", r"Expected '\)'"),
        ("S +", "formula ends"),
        ("S/0", "division by zero"),
        ("S > 1", "comparison"),
        ("__import__('os')", "no meaning"),
        ("S.real", "no meaning"),
        ("9**9**9", "limit"),
        ("(((S^30)^30)^30)", "limit"),
        ("((9^900)^900)", "limit|beyond"),
        ("1e999999999", "limit"),
        ("exp(exp(exp(9)))", "beyond|limit"),
        ("(" * 5000 + "S" + ")" * 5000, "limit"),
        ("-" * 5000 + "S", "limit"),
        ("S+" * 30_000 + "S", "limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_refused(text, words):
    with pytest.raises(eh.InputError, match=words):
        read(text)


def test_a_word_with_two_readings_is_refused():
    with pytest.raises(eh.InputError, match=r"could be (ab\*c or a\*bc|a\*bc or ab\*c)"):
        read("abc", Scope(["a", "ab", "bc", "c"]))


@pytest.mark.parametrize("text", ["2.3e-5", "2,3E-05", "2.3 × 10^-5", "2.3·10⁻⁵", "2.3 x 10^(-5)", "0,000023"])
def test_spellings_of_one_number(text):
    number = parse_number(plain(text))
    assert (number.value, number.unit) == (Fraction(23, 10**6), Fraction(1, 10**6))


def test_other_values():
    assert parse_value("1/7", "x") == Fraction(1, 7) and parse_value("1,234,567", "x") == 1234567
    assert parse_number("0.0300").digits == "300"
    z = parse_complex(plain("−8.04e-1 + 0,239i"))
    assert (z.real.value, z.imaginary.value) == (Fraction(-804, 1000), Fraction(239, 1000))


@given(st.decimals(-(10**6), 10**6, places=5), st.sampled_from([".", ","]))
def test_any_decimal_keeps_its_value_and_its_digits(number, mark):
    found = parse_number(f"{number:.5f}".replace(".", mark))
    assert (found.value, found.unit) == (Fraction(number), Fraction(1, 10**5))


formulas = st.recursive(
    st.sampled_from(["S", "I", "beta", "2", "7"]),
    lambda inner: (
        st.builds("{}{}{}".format, inner, st.sampled_from([" + ", "-", "*", "/", "*-"]), inner)
        | inner.map("({})".format)
        | inner.map("({})**2".format)
    ),
    max_leaves=10,
)


@given(formulas)
def test_formulas_mean_what_they_mean_in_python(text):
    point = {"S": Fraction(3, 11), "I": Fraction(17, 5), "beta": Fraction(13, 19)}
    with suppress(ZeroDivisionError):
        expected = eval(text.replace("2", "F(2)").replace("7", "F(7)"), {"F": Fraction}, point)
        assert eh.substitute(read(text), point) == expected
        assert read(str(parse_tree(text, SCOPE))).subs({S: point["S"], I: point["I"], beta: point["beta"]}) == expected


@given(st.text("SIbeta019.,e+-*/^() <>=√²β_Max", max_size=25) | st.text(max_size=15))
def test_any_text_is_a_formula_or_an_input_error(text):
    with suppress(eh.InputError):
        assert isinstance(read(text), sp.Expr)

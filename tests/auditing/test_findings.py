import pytest
from support import BACKWARD, RATES, ROSS, SEIR, SIR, STRAINS, VACCINE, model, paper

import epi_helpers as eh


def kinds(spec, **options):
    return {finding.kind for finding in eh.audit(paper(spec, **options), None).findings}


@pytest.mark.parametrize("spec", [SIR, SEIR, ROSS, STRAINS, VACCINE, BACKWARD])
def test_a_sound_model_has_no_finding(spec):
    assert kinds(spec) == set()


def test_a_small_seed_on_top_of_a_whole_population_is_no_finding():
    assert kinds(SIR, values=RATES, initial={"S": 1, "I": 0.001, "R": 0}) == set()


@pytest.mark.parametrize(
    ("kind", "spec", "options"),
    [
        ("initial-values", SIR, {"values": RATES, "initial": {"S": 990, "I": 10, "R": 0}}),
        ("negative-equilibrium", SIR, {"values": RATES | {"beta": 0.1}}),
        ("no-disease-free-state", model("a g", "I", S="g - a*S", I="a*S - g*I"), {}),
        ("not-positive", model("m b g", "I", S="m - m*S - b*I", I="b*I - g*I"), {}),
        ("not-closed", model("b g", "I", I="b*S*I - g*I"), {"unknowns": ["S"]}),
        ("ngm-assumption", ROSS, {"new_infections": {"H": "2*a*V"}}),
    ],
)
def test_each_kind_is_found(kind, spec, options):
    assert kinds(spec, **options) == {kind}

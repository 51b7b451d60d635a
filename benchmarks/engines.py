"""Our trajectories and eigenvalues beside libRoadRunner's, through the SBML that we export."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import roadrunner
from scipy.optimize import linear_sum_assignment

import epi_helpers as eh
from epi_helpers.reading.sbml.exporting import sbml_from

DATA = Path(__file__).resolve().parents[1] / "data"


def closed_models() -> Iterator[tuple[str, Any, str]]:
    """(label, a paper whose only scenario is complete, model name). A value that no scenario has is 0.1."""
    for path in sorted(DATA.glob("*.yaml")):
        paper = eh.load(path)
        for name in (name for name in paper.variants if not paper.model(name).unknowns):
            values = dict.fromkeys(paper.parameters, Fraction(1, 10))
            initial = dict.fromkeys(paper.model(name).states, Fraction(1, 10))
            for scenario in paper.scenarios.values():
                values, initial = values | scenario.parameters, initial | scenario.initial
            until = min(float(s.until) for s in paper.scenarios.values() if s.until)
            complete = replace(paper.scenario(), parameters=values, initial=initial, until=until, model=name)
            yield f"{path.stem}: {name}", replace(paper, scenarios={"complete": complete}), name


def runner(paper: Any, name: str) -> Any:
    engine = roadrunner.RoadRunner(sbml_from(paper, name)[0])
    engine.integrator.relative_tolerance, engine.integrator.absolute_tolerance = 1e-11, 1e-16
    engine.setDiffStepSize(1e-4)  # of its finite-difference Jacobian; the default of 0.02 is too coarse
    return engine


def agreement(paper: Any, name: str) -> tuple[float, float]:
    """The largest gap in a trajectory, as a share of that state's peak, and in an eigenvalue, of the largest."""
    model, scenario, engine = paper.model(name), paper.scenario(), runner(paper, name)
    ours = eh.simulate(model, scenario.parameters, scenario.initial, scenario.until, samples=201)
    theirs = np.array(engine.simulate(0, scenario.until, 201, list(model.states))).T
    trajectory = (np.abs(ours.y - theirs).max(axis=1) / (np.abs(theirs).max(axis=1) + 1e-300)).max()
    gaps = []
    for state in eh.equilibria(model, scenario.parameters):
        for symbol in model.states:
            engine[symbol] = state[symbol]
        spectrum = np.linalg.eigvals(np.array(engine.getFullJacobian()))
        distances = np.abs(np.subtract.outer(state.eigenvalues, spectrum))
        gaps.append(distances[linear_sum_assignment(distances)].max() / np.abs(spectrum).max())
    return float(trajectory), float(max(gaps))

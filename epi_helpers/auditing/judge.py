"""The verdict on one claim."""

from collections.abc import Iterator

import sympy as sp

from ..maths.errors import DoesNotExist, MissingValue, SimulationError, TooHard, Undefined
from ..reading.syntax import Formula
from . import quantities as quantities  # registers every quantity
from .consequences import compared
from .results import Check, cells
from .setting import JUDGES, Setting


def _formulas(setting: Setting) -> Iterator[sp.Basic]:
    claim = setting.claim
    parts = [*cells(claim.printed).values(), claim.when, claim.of]
    yield from (setting.substituted(part.expression) for part in parts if isinstance(part, Formula))
    yield from setting.model.equations.values()


def judge(setting: Setting) -> Check:
    """Whatever stops a derivation becomes a verdict that names it."""
    claim = setting.claim
    try:
        if claim.missing:
            raise MissingValue(claim.missing)
        setting.require_defined(_formulas(setting))
        return JUDGES.get(claim.quantity, compared)(setting)
    except DoesNotExist as error:
        return setting.result(
            "discrepant", None, str(error), wrong=tuple(cells(claim.printed)), changes_conclusion=True
        )
    except (MissingValue, Undefined) as error:
        return setting.result("uncheckable", None, str(error))
    except (TooHard, SimulationError) as error:
        return setting.result("undecided", None, str(error))
    except (OverflowError, RecursionError):
        return setting.result("undecided", None, "The numbers or the formulas grow too large to handle.")

"""SBML in and out, through the optional python-libsbml."""

from typing import Any

from ..errors import InputError


def library() -> Any:
    try:
        import libsbml
    except ImportError:
        raise InputError(
            "SBML needs python-libsbml. Install it with `pip install python-libsbml`, "
            'or with `pip install ".[sbml]"` in the checkout.'
        ) from None
    return libsbml

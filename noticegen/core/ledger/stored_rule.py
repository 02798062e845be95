"""This module writes a rule as JSON and reads it back. A formula is stored as text, as `old_price * 0.9500000`."""

import ast
import datetime
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Any

from noticegen.core.contracts.markers import Letters, Markers, NoMarkers, Versions
from noticegen.core.contracts.schemes import SCHEMES, TickerScheme
from noticegen.core.methods import choice  # noqa: F401  # Importing it registers every rule.
from noticegen.core.methods.rule import RULES, Rule
from noticegen.core.values.formula import Formula, Number, Operation, Quantity
from noticegen.core.values.rounding import printed, shifted

if TYPE_CHECKING:
    from cattrs import Converter

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}


def rule_to_json(rule: Rule) -> dict[str, Any]:
    return {"name": rule.name, **_converter().unstructure(rule)}


def rule_from_json(stored: Mapping[str, Any]) -> Rule:
    return _converter().structure(stored, RULES[stored["name"]])


@cache
def _converter() -> "Converter":
    from cattrs import Converter  # It is slow to import, and `noticegen check` does not need it.

    converter = Converter(omit_if_default=True, detailed_validation=False, unstruct_collection_overrides={tuple: list})
    converter.register_unstructure_hook(Decimal, printed)
    converter.register_structure_hook(Decimal, lambda text, _: Decimal(text))
    converter.register_unstructure_hook(datetime.date, datetime.date.isoformat)
    converter.register_structure_hook(datetime.date, lambda text, _: datetime.date.fromisoformat(text))
    converter.register_unstructure_hook(TickerScheme, lambda scheme: scheme.name)
    converter.register_structure_hook(TickerScheme, lambda name, _: SCHEMES[name])
    converter.register_unstructure_hook(Markers, _markers_to_json)
    converter.register_structure_hook(Markers, lambda stored, _: _markers_from_json(stored))
    converter.register_unstructure_hook_func(_is_formula, formula_to_text)
    converter.register_structure_hook_func(_is_formula, lambda text, _: formula_from_text(text))
    return converter


def _is_formula(kind: object) -> bool:
    return isinstance(kind, type) and issubclass(kind, Formula)


def _markers_to_json(markers: Markers) -> list[str] | str:
    return list(markers.letters) if isinstance(markers, Letters) else markers.noun or "none"


def _markers_from_json(stored: list[str] | str) -> Markers:
    if isinstance(stored, list):
        return Letters(tuple(stored))
    return Versions() if stored == Versions.noun else NoMarkers()


def formula_to_text(formula: Formula, is_operand: bool = False) -> str:
    if isinstance(formula, Operation):
        left, right = (formula_to_text(side, is_operand=True) for side in (formula.left, formula.right))
        if formula.sign == "min":
            return f"min({left}, {right})"
        return f"({left} {formula.sign} {right})" if is_operand else f"{left} {formula.sign} {right}"
    if isinstance(formula, Number):
        return printed(formula.figure)
    assert isinstance(formula, Quantity)
    if formula.carried and formula.source:
        return formula_to_text(formula.source, is_operand)
    if formula.figure is None:
        return formula.name
    return printed(shifted(formula.figure, -2) if formula.unit == "%" else formula.figure)


def formula_from_text(text: str) -> Quantity:
    """Return the formula in the text. Python's parser reads it, but nothing is run."""

    def read(node: ast.expr) -> Formula:
        match node:
            case ast.BinOp(left, sign, right):
                return Operation(_SIGNS[type(sign)], read(left), read(right))
            case ast.Call(ast.Name("min"), [left, right]):
                return Operation("min", read(left), read(right))
            case ast.Name(name):
                return Quantity(name)
        return Number(Decimal(text[node.col_offset : node.end_col_offset]))

    return Quantity("formula", source=read(ast.parse(text, mode="eval").body), carried=True)

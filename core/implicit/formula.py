"""Typed formulas. They travel in .blend files, so they are parsed here and never run as Python."""

import difflib
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .functions import CONSTANTS, FUNCTIONS

MAX_LENGTH, MAX_DEPTH = 2000, 40

# From x, y and z to a value.
Term = Callable[[Floats, Floats, Floats], Floats]

_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[a-zA-Z_][a-zA-Z0-9_]*|\*\*|\S"
)
# As word processors and textbooks write them.
_SPELLINGS = {
    "**": "^",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{MULTIPLICATION SIGN}": "*",
    "·": "*",
    "÷": "/",
    "√": "sqrt",
    "[": "(",
    "]": ")",
}
_RAISED = {"²": 2, "³": 3, "⁴": 4}
_OPERATORS: dict[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "%": np.mod,
}


@dataclass(frozen=True)
class Formula:
    evaluate: Term
    operations: int


def parse(text: str) -> Formula:
    """An expression in x, y and z; an equation stands for its left side less its right."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}"
        )
    parser = _Parser(text)
    term = parser.sum()
    if parser.takes("="):
        term = _applied(np.subtract, term, parser.sum())
    if parser.next:
        parser.fail(
            "an operator such as * is missing"
            if parser.next.isalnum() or parser.next == "("
            else "this does not belong here"
        )
    return Formula(term, parser.taken)


def _applied(function: Callable[..., Floats], *terms: Term) -> Term:
    return lambda x, y, z: function(*(term(x, y, z) for term in terms))


def _constant(value: float) -> Term:
    return lambda x, y, z: np.array(value, float)


def _power(base: Floats, exponent: Floats) -> Floats:
    """Small whole powers by multiplying, which is many times faster."""
    if np.ndim(exponent) == 0 and exponent in (2, 3, 4):
        square = base * base
        return square if exponent == 2 else square * (base if exponent == 3 else square)
    return np.power(base, exponent)


def _names(at: int, token: str) -> list[tuple[int, str]]:
    """Variables that are run together, perhaps with a name after them, as in xy or xsin(y)."""
    count = len(token) - len(token.lstrip("xyz"))
    rest = [(at + count, token[count:])] if token[count:] else []
    if rest and token[count:] not in FUNCTIONS and token[count:] not in CONSTANTS:
        return [(at, token)]
    return [*enumerate(token[:count], at), *rest]


class _Parser:
    """One method for each level of precedence, from the loosest."""

    def __init__(self, text: str) -> None:
        found = [
            own
            for match in _TOKEN.finditer(text)
            for own in _names(match.start(), match[0].lower())
        ]
        self._tokens = [(at, _SPELLINGS.get(token, token)) for at, token in found] + [
            (len(text), "")
        ]
        self.taken = self._depth = 0
        self._in_bars = False

    @property
    def next(self) -> str:
        return self._tokens[self.taken][1]

    def takes(self, token: str) -> bool:
        found = self.next == token
        self.taken += found
        return found

    def fail(self, reason: str) -> NoReturn:
        at, token = self._tokens[self.taken]
        raise InputError(
            f"In the formula at position {at + 1} ({repr(token) if token else 'the end'}): {reason}"
        )

    def sum(self) -> Term:
        return self._chain(("+", "-"), lambda: self._chain(("*", "/", "%"), self._signed))

    def _chain(self, operators: tuple[str, ...], operand: Callable[[], Term]) -> Term:
        """Kept as a list, so that a long sum is not a deep one."""
        first, steps = operand(), list[tuple[np.ufunc, Term]]()
        while (operator := self.next) in operators or ("*" in operators and self._is_factor()):
            if not self.takes(operator if operator in operators else "*"):
                if steps and steps[-1][0] is not np.multiply:
                    self.fail("it is not clear what is divided: add brackets or a *")
                base, sign = (
                    token for _, token in ([(0, "")] * 3 + self._tokens[: self.taken])[-3:-1]
                )
                if sign == "^" and (base in CONSTANTS or base[:1].isdigit()):
                    self.fail("it is not clear what the exponent is: add brackets or a *")
                operator = "*"
            steps.append((_OPERATORS[operator], operand()))

        def evaluate(x: Floats, y: Floats, z: Floats) -> Floats:
            value = first(x, y, z)
            for function, term in steps:
                value = function(value, term(x, y, z))
            return value

        return evaluate if steps else first

    def _is_factor(self) -> bool:
        """Whether a product goes on without a sign, as in 2y. Not with a number: x2 may mean x²."""
        return (
            self.next == "(" or self.next.isidentifier() or (self.next == "|" and not self._in_bars)
        )

    def _enclosed(self, in_bars: bool = False) -> Term:
        before, self._in_bars = self._in_bars, in_bars
        term = self.sum()
        self._in_bars = before
        return term

    def _signed(self) -> Term:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self.fail(f"it is nested more than {MAX_DEPTH} deep")
        if self.takes("-"):
            term = _applied(np.negative, self._signed())
        elif self.takes("+"):
            term = self._signed()
        else:
            term = self._atom()
            if (exponent := _RAISED.get(self.next)) and self.takes(self.next):
                term = _applied(_power, term, _constant(exponent))
            elif self.takes("^"):
                term = _applied(_power, term, self._signed())
        self._depth -= 1
        return term

    def _atom(self) -> Term:
        token = self.next
        if token in FUNCTIONS:
            return self._call()
        if self.takes("("):
            term = self._enclosed()
            if not self.takes(")"):
                self.fail("a closing bracket or an operator is missing")
            return term
        if self.takes("|"):
            term = self._enclosed(in_bars=True)
            if not self.takes("|"):
                self.fail("a closing bar is missing")
            return _applied(np.abs, term)
        if token in ("x", "y", "z") and self.takes(token):
            return lambda *axes: axes["xyz".index(token)]
        if token in CONSTANTS or re.match(r"\.?[0-9]", token):
            self.taken += 1
            return _constant(CONSTANTS.get(token) or float(token))
        if not token.isidentifier():
            self.fail("a number, a name or a bracket is needed")
        likely = difflib.get_close_matches(token, FUNCTIONS, 1)
        return self.fail("this name is not known" + (f"; is it {likely[0]}?" if likely else ""))

    def _call(self) -> Term:
        function, start, arguments = FUNCTIONS[self.next], self.taken, []
        self.taken += 1
        power = self._power_of_name()
        if self.next == "|":
            arguments.append(self._atom())
        elif self.takes("("):
            arguments.append(self._enclosed())
            while self.takes(","):
                arguments.append(self._enclosed())
            if not self.takes(")"):
                self.fail("a closing bracket, a comma or an operator is missing")
        if len(arguments) not in function.counts:
            self.taken = start
            self.fail(f"write {function.usage}")

        def shape(x: Floats, y: Floats, z: Floats) -> Floats:
            return function.apply(x, y, z, *(term(x, y, z) for term in arguments))

        term = shape if function.is_shape else _applied(function.apply, *arguments)
        return _applied(_power, term, _constant(power)) if power else term

    def _power_of_name(self) -> int | None:
        """As in sin²(x) or sin^2(x). Not -1, which may mean the inverse."""
        if (power := _RAISED.get(self.next)) and self.takes(self.next):
            return power
        if self.next == "^" and (digit := self._tokens[self.taken + 1][1]) in ("2", "3", "4"):
            self.taken += 2
            return int(digit)
        return None

"""A SymPy expression as Typst mathematics."""

import re
from collections.abc import Mapping

import sympy
from sympy.printing.pretty.pretty_symbology import greek_unicode
from sympy.printing.printer import Printer

from hiddenstate.replication.judging.formulas import Expression

_OPERATORS = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan", "gamma": "Gamma"}
_BUILT_IN = {"sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "min", "max"}


def to_typst(expression: Expression, shown: Mapping[str, str], sort: bool = False) -> str:
    """Terms keep the order that they have, or with `sort` take SymPy's order for display."""
    return _TypstPrinter(shown, sort).doprint(expression)


class _TypstPrinter(Printer):
    def __init__(self, shown: Mapping[str, str], sort: bool) -> None:
        super().__init__()
        self.shown, self.sort, self.in_exponent = shown, sort, False

    def emptyPrinter(self, expression: Expression) -> str:
        raise ValueError(f"no rule typesets a {type(expression).__name__}: {expression}")

    def _print_Symbol(self, symbol: Expression) -> str:
        return self._name(symbol.name)

    def _print_Rational(self, number: Expression) -> str:
        if number.q == 1:
            return str(number.p)
        return "-" * (number.p < 0) + self._fraction(str(abs(number.p)), str(number.q))

    def _print_Pi(self, _: Expression) -> str:
        return "pi"

    def _print_Exp1(self, _: Expression) -> str:
        return "e"

    def _print_Infinity(self, _: Expression) -> str:
        return "oo"

    def _print_NegativeInfinity(self, _: Expression) -> str:
        return "-oo"

    def _print_Add(self, total: Expression) -> str:
        first, *others = map(self._factor, total.as_ordered_terms() if self.sort else total.args)
        signed = (f"- {term[1:]}" if term.startswith("-") else f"+ {term}" for term in others)
        return " ".join([first, *signed])

    def _print_Mul(self, product: Expression) -> str:
        is_negative, above, below = _split(product)
        if not below:
            return "-" * is_negative + self._product(above, bracket_a_sum=True)
        sides = (self._product(side, self.in_exponent) for side in (above, below))
        numerator, denominator = sides
        if self.in_exponent and (len(below) > 1 or below[0].is_Mul):
            denominator = f"({denominator})"
        return "-" * is_negative + self._fraction(numerator, denominator)

    def _print_Pow(self, power: Expression) -> str:
        base, exponent = power.args
        if exponent == sympy.S.Half:
            return f"sqrt({self._print(base)})"
        if exponent.is_Rational and exponent < 0:
            return self._print_Mul(power)
        text = self._print(base)
        is_bare = base.is_Symbol or base == sympy.pi or (base.is_Integer and base >= 0)
        if not is_bare or re.search(r"[\^ /]", re.sub(r"\(.*\)", "", text)):
            text = f"({text})"
        return f"{text}^({self._exponent(exponent)})"

    def _print_exp(self, power: Expression) -> str:
        return f"e^({self._exponent(power.args[0])})"

    def _print_Abs(self, value: Expression) -> str:
        return f"abs({self._print(value.args[0])})"

    def _print_Function(self, call: Expression) -> str:
        name = type(call).__name__
        arguments = ", ".join(map(self._print, call.args))
        if isinstance(call, sympy.core.function.AppliedUndef):
            return f"{self._name(name)} ({arguments})"
        name = name.lower()
        operator = _OPERATORS.get(name, name if name in _BUILT_IN else f'op("{name}")')
        return f"{operator}({arguments})"

    _print_Min = _print_Max = _print_Function

    def _print_Derivative(self, slope: Expression) -> str:
        signs = (
            f"partial_({self._print(symbol)})" + (f"^{count}" if count != 1 else "")
            for symbol, count in slope.variable_count
        )
        return f"{' '.join(signs)} {self._factor(slope.expr)}"

    def _print_Integral(self, integral: Expression) -> str:
        text = self._factor(integral.function)
        for symbol, *ends in (map(self._print, limit) for limit in integral.limits):
            span = f"_({ends[0]})^({ends[1]})" if ends else ""
            text = f"integral{span} {text} dif {symbol}"
        return text

    def _print_Sum(self, total: Expression) -> str:
        text = self._factor(total.function)
        for symbol, low, high in (map(self._print, limit) for limit in total.limits):
            text = f"sum_({symbol} = {low})^({high}) {text}"
        return text

    def _print_Limit(self, limit: Expression) -> str:
        body, symbol, end = limit.args[:3]
        return f"lim_({self._print(symbol)} -> {self._print(end)}) {self._factor(body)}"

    def _name(self, name: str) -> str:
        if name in self.shown:
            return self.shown[name]
        base, *below = (
            part if len(part) == 1 or part.isdigit() or part in greek_unicode else f'"{part}"'
            for part in name.split("_")
        )
        return f"{base}_({' '.join(below)})" if below else base

    def _factor(self, factor: Expression) -> str:
        return f"({self._print(factor)})" if factor.is_Add else self._print(factor)

    def _product(self, factors: list[Expression], bracket_a_sum: bool) -> str:
        if len(factors) == 1 and not bracket_a_sum:
            return self._print(factors[0])
        text = ""
        for factor in map(self._factor, factors):
            if factor.startswith("-"):
                factor = f"({factor})"
            text += (" dot " if factor[0].isdigit() else " ") + factor if text else factor
        return text or "1"

    def _fraction(self, above: str, below: str) -> str:
        return f"{above} slash {below}" if self.in_exponent else f"({above}) / ({below})"

    def _exponent(self, exponent: Expression) -> str:
        before, self.in_exponent = self.in_exponent, True
        text = self._print(exponent)
        self.in_exponent = before
        return text


def _split(product: Expression) -> tuple[bool, list[Expression], list[Expression]]:
    """Whether it is negative, and the factors above and below the line."""
    is_negative, above, below = False, [], []
    for place, factor in enumerate(sympy.Mul.make_args(product)):
        if factor.is_Rational:
            is_negative ^= factor.p < 0
            above += [sympy.Integer(abs(factor.p))] * (abs(factor.p) != 1)
            below += [sympy.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            base, exponent = factor.base, -factor.exp
            below.append(base if exponent == 1 else sympy.Pow(base, exponent, evaluate=False))
        elif place == 0 and factor.is_Mul and not (inner := _split(factor))[2]:
            is_negative, above, _ = inner
        else:
            above.append(factor)
    return is_negative, above, below

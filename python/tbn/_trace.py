"""Tracing: a function is called once with symbols, which spell each NumPy call as a formula."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

# How tightly a formula holds together, in Python's order.
COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(6)
# A value that is used twice is spelled twice, so a loop can double a formula in each turn.
MOST_LETTERS = 20_000

OPERATORS = {
    "less": ("<", COMPARISON),
    "less_equal": ("<=", COMPARISON),
    "greater": (">", COMPARISON),
    "greater_equal": (">=", COMPARISON),
    "equal": ("==", COMPARISON),
    "not_equal": ("!=", COMPARISON),
    "add": ("+", SUM),
    "subtract": ("-", SUM),
    "multiply": ("*", PRODUCT),
    "divide": ("/", PRODUCT),
    "matmul": ("@", PRODUCT),
    "power": ("**", POWER),
}
# NumPy's and SciPy's name of each function that formulas have too.
FUNCTIONS = {"absolute": "abs", "fabs": "abs", "expit": "sigmoid", "amin": "min", "amax": "max"} | {
    name: name
    for name in """tanh exp log log1p sqrt maximum minimum sum mean var min max diag trace
    matrix_power""".split()
}
METHODS = "sum mean var std min max trace dot clip transpose diagonal".split()
# On truth values NumPy takes these for `or` and `and`, also in a product of matrices.
LOGIC = dict.fromkeys(["add", "bitwise_or", "logical_or", "maximum"], "maximum") | dict.fromkeys(
    ["multiply", "bitwise_and", "logical_and", "minimum"], "minimum"
)


class Symbol(NDArrayOperatorsMixin):
    """An array whose values are not known, with the formula that gives it."""

    # A frame then leaves `frame - symbol` to the symbol, and does not apply it to each value.
    __pandas_priority__ = 5000

    def __init__(self, text: str, binding: int = ATOM, *, is_truth: bool = False) -> None:
        if len(text) > MOST_LETTERS:
            raise ValueError(
                f"its formula has over {MOST_LETTERS} letters; write m.step(x, k) for a loop of "
                "steps, and pass many numbers in `arrays`"
            )
        self._text, self._binding, self._is_truth = text, binding, is_truth

    def __repr__(self) -> str:
        return self._text

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: object, *inputs: object, **keys: object
    ) -> "Symbol":
        # `x += y` names x as its output, and takes what is returned.
        if isinstance(out := keys.get("out"), tuple) and out[0] is inputs[0]:
            del keys["out"]
        if method != "__call__" or keys:
            raise TypeError(f"formulas have no `{ufunc.__name__}` of this form")
        return apply(ufunc.__name__, *inputs)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        inputs: tuple[object, ...],
        keys: dict[str, object],
    ) -> "Symbol":
        return apply(function.__name__, *inputs, **keys)

    def __getattr__(self, name: str) -> Callable[..., "Symbol"]:
        if name not in METHODS:
            raise AttributeError(f"formulas have no `.{name}`; the number of genes is m.n")
        return lambda *inputs, **keys: apply(name, self, *inputs, **keys)

    @property
    def T(self) -> "Symbol":  # noqa: N802 (NumPy's name)
        """The transpose."""
        return Symbol(f"{spell(self, ATOM)}.T", is_truth=self._is_truth)

    def __getitem__(self, index: object) -> "Symbol":
        parts = index if isinstance(index, tuple) else [index]
        spelled = (
            ":" if isinstance(it, slice) and it == slice(None) else spell(it) for it in parts
        )
        return Symbol(f"{spell(self, ATOM)}[{', '.join(spelled)}]", is_truth=self._is_truth)

    def __call__(self, *inputs: object, **keys: object) -> "Symbol":
        """A function of formulas, such as `m.step`."""
        given = [*map(spell, inputs), *(f"{key}={spell(value)}" for key, value in keys.items())]
        return Symbol(f"{self._text}({', '.join(given)})")

    def _refuse_value(self, *_: object, **__: object) -> NoReturn:
        raise TypeError(
            f"it needs the value of `{self._text[:60]}`, which is not known until training; use "
            "NumPy's functions on whole arrays, and a product with a comparison in place of `if`"
        )

    __bool__ = __float__ = __int__ = __index__ = __array__ = __iter__ = __len__ = _refuse_value


def spell(value: object, binding: int = COMPARISON) -> str:
    """`value` in a formula, in brackets unless it holds together as tightly as `binding`."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str):
        return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, Real) and math.isfinite(value):
        text = str(value if isinstance(value, int) else float(value))
        value = Symbol(text, SIGN if text.startswith("-") else ATOM)
    if not isinstance(value, Symbol):
        what = value if isinstance(value, Real | slice) else f"a {type(value).__name__}"
        raise TypeError(
            f"formulas cannot hold {what}; pass a table in `arrays`, and read it as m.NAME"
        )
    return value._text if value._binding >= binding else f"({value._text})"


def _norm(x: Symbol, ord: object = None, axis: object = None, keepdims: bool = False) -> Symbol:
    if ord not in (None, "fro") and (axis is None or ord not in (1, 2)):
        raise TypeError("write this norm out, as in np.abs(x).sum()")
    total = apply("sum", abs(x) if ord == 1 else x**2, axis=axis, keepdims=keepdims)
    return total if ord == 1 else apply("sqrt", total)


def _clip(x: Symbol, min: object = None, max: object = None) -> Symbol:
    x = x if min is None else apply("maximum", x, min)
    return x if max is None else apply("minimum", x, max)


# The functions that formulas lack, from those that they have.
DERIVED: dict[str, Callable[..., Symbol]] = {
    "positive": lambda x: x,
    "negative": lambda x: Symbol(f"-{spell(x, SIGN)}", SIGN),
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "sign": lambda x: (x > 0) - (x < 0),
    "dot": lambda x, y: apply("matmul", x, y),
    "transpose": lambda x: x.T,
    "diagonal": lambda x: apply("diag", x),
    "std": lambda *inputs, **keys: apply("sqrt", apply("var", *inputs, **keys)),
    "where": lambda test, x, y: (test != 0) * x + (test == 0) * y,
    "norm": _norm,
    "clip": _clip,
}


def apply(name: str, *inputs: object, **keys: object) -> Symbol:
    """What NumPy's function of this `name` gives."""
    arrays = inputs[:1] if name == "matrix_power" else inputs
    if all(isinstance(it, Symbol) and it._is_truth for it in arrays):
        if name in ("matmul", "matrix_power"):
            counts = apply(name, apply("multiply", inputs[0], 1), *inputs[1:])
            return apply("greater", counts, 0)
        if name in LOGIC:
            return Symbol(Symbol(LOGIC[name])(*inputs)._text, is_truth=True)
        if name in ("invert", "logical_not"):
            return apply("equal", *inputs, 0)
    if name in OPERATORS:
        sign, binding = OPERATORS[name]
        left, right = (int(it) if isinstance(it, bool | np.bool_) else it for it in inputs)
        # A power groups from the right, a comparison not at all, and the others from the left.
        first = spell(left, binding + (binding in (COMPARISON, POWER)))
        second = spell(right, SIGN if binding == POWER else binding + 1)
        return Symbol(f"{first} {sign} {second}", binding, is_truth=binding == COMPARISON)
    if name in FUNCTIONS:
        return Symbol(FUNCTIONS[name])(*inputs, **keys)
    if name not in DERIVED:
        raise TypeError(f"formulas have no `{name}`")
    return DERIVED[name](*inputs, **keys)


class Names:
    """What a term's function is called with. Each name of formulas is an attribute."""

    def __getattr__(self, name: str) -> Symbol:
        if name.startswith("__"):
            raise AttributeError(name)
        return Symbol(name)


def formula_of(name: str, function: Callable[[Any], object]) -> str:
    """The formula that the `function` of the term `name` computes."""
    try:
        result = function(Names())
    except Exception as cause:
        raise ValueError(f"the term `{name}` cannot be traced: {cause}") from cause
    if not isinstance(result, Symbol):
        raise ValueError(
            f"the term `{name}` returns a {type(result).__name__}, which does not depend on the "
            "network; compute it from the function's argument, as in lambda m: np.abs(m.W).sum()"
        )
    return result._text

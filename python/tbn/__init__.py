"""Learn threshold Boolean networks from cell types or measured levels, and predict knock-outs.

Each function does what the `tbn` command of its name does, with its options as keywords::

    types = tbn.cell_types(adata, by="cell_type", prior=edges)  # `tbn cells`
    result = tbn.learn(types, prior=edges, runs=16)
    result.predict({"AG": 0})
    tbn.predict(result, screen=True).disruptions
    tbn.control(result, "carpel", from_="sepal").controls

Bad input is a `ValueError` with the command's message, and its notes are `TbnWarning`s.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import __version__

__all__ = [
    "Analysis",
    "Controls",
    "Fitted",
    "Learned",
    "Network",
    "Prediction",
    "Result",
    "Scores",
    "TbnWarning",
    "__version__",
    "analyze",
    "cell_types",
    "compare",
    "control",
    "fit",
    "learn",
    "load",
    "predict",
    "sweep",
]

if TYPE_CHECKING:
    from ._answers import Controls, Prediction
    from ._call import TbnWarning
    from ._cells import cell_types
    from ._commands import analyze, compare, control, fit, learn, load, predict, sweep
    from ._network import Network
    from ._result import Result
    from ._results import Analysis, Fitted, Learned, Scores
else:
    # The `tbn` program starts from this package too, and should not wait for pandas.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'tbn' has no attribute {name!r}")
        modules = (
            import_module(f"tbn.{m}")
            for m in ("_call", "_network", "_results", "_commands", "_cells")
        )
        return next(getattr(module, name) for module in modules if hasattr(module, name))

    def __dir__() -> list[str]:
        return __all__

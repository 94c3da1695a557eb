"""A SAT solver that covers all assignments with Hamming balls, then searches each ball.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ballsat.errors import InputError
from ballsat.version import VERSION as __version__

if TYPE_CHECKING:
    from ballsat.api.functions import ball, models, nearest, read_dimacs, solve, solve_csp
    from ballsat.api.solver import Solver
    from ballsat.result import Result

__all__ = [
    "InputError",
    "Result",
    "Solver",
    "__version__",
    "ball",
    "models",
    "nearest",
    "read_dimacs",
    "solve",
    "solve_csp",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Load numpy and the kernels on first use, so the command line can first catch signals."""
        if name not in __all__:
            raise AttributeError(f"module 'ballsat' has no attribute {name!r}")
        module = {"Result": "result", "Solver": "api.solver"}.get(name, "api.functions")
        return getattr(import_module(f"ballsat.{module}"), name)

    def __dir__() -> list[str]:
        return __all__

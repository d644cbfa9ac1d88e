"""The client of riata, a solver of l1-penalised problems.

The names below and those of `riata.estimators` are public. Modules that start with _ are not.
"""

from ._client import Client, Dataset, Job
from ._errors import Error, InputError, UnavailableError
from ._result import Result

__all__ = ["Client", "Dataset", "Error", "InputError", "Job", "Result", "UnavailableError"]
__version__ = "0.1.0"

for _name in __all__:  # pickles and tracebacks then hold the names that never change
    globals()[_name].__module__ = __name__

"""The client of riata, a solver of l1-penalised problems."""

__version__ = "0.1.0"

"""Imported by the process that forks the jobs, so that numba sets itself up only once."""

import gc

from numba import njit

njit(lambda value: value + 1)(0)
# The collector would visit, and so copy, every page of what has been imported.
gc.freeze()

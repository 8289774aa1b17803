"""Fitting a signal with memory, seen through noise, to a user's series. Internal but for `Fit`.

`HiddenAR` and `HiddenOU` each supply a `ModelFamily`. The work is done on a standardised copy of
the series, in the coordinates (memory, state_var, noise_var, mean) with gain 1, where a variance
can land exactly on zero.
"""

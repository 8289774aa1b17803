"""Filters for one hidden state, at many parameter points at once.

They stand beside the general engine because a fit runs hundreds of them on one series, which
`benchmarks/scalar.py` shows to be far faster side by side. All read one set of `laws`.

- `filters` gives the likelihood of a series and its regressors at sixteen points at a time.
- `gradients` is one filter with its score and information, for any scalar system.
- `bank` keeps that of a stream on a fixed grid, and `following` the score at one point.
- `information` gives what a stream is expected to tell about the parameters.
"""

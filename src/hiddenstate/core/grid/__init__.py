"""The nonlinear half: diffusions, their optimal filter on a grid, and posteriors."""

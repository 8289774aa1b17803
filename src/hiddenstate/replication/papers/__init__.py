"""A folder for each paper, and in it a module for each result.

Beside those stand `settings` (the paper's section of the config), `paths` (its experiments),
`printed` (its formulas as printed, right or wrong), `oracles` (the same quantities by other
routes) and `inventory.yaml` (every statement that it makes).
"""

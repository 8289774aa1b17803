"""The experiments behind `results/`. Internal: run them with `make` or `hiddenstate replicate`.

Each paper has a folder with the same five parts:

- `settings`: its section of the config;
- `stages`: its experiments, each a chain simulate → estimate → filter;
- `claims` and `statements.yaml`: the checks and the wording of each claim;
- `printed`: its formulas as printed, right or wrong, which nothing outside should use;
- `figures`: drawn from its tables alone.
"""

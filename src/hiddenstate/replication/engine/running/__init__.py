"""The engine's side of Snakemake: jobs, what they depend on, and what a person sees of a run."""

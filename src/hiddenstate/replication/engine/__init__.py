"""Running a paper's experiments as jobs of the workflow."""

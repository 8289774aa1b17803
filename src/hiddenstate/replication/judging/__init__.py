"""From measurements to checks, and from checks to verdicts."""

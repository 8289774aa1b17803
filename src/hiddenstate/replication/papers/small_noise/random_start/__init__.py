"""§2.2: the initial value is random."""

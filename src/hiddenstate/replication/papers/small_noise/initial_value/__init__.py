"""§2.1.1: the initial value alone is unknown."""

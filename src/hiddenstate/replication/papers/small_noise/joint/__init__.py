"""§2.1.2 and §2.1.3: the initial value and a parameter of the drift are unknown."""

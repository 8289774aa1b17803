"""§6.2: shorter learning intervals, with more corrections."""

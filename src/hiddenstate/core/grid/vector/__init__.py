"""States, parameters and observations with several components. No scalar call imports this."""

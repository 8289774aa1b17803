"""The model, its filter and its information."""

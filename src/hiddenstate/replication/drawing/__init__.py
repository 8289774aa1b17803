"""The style and the panels that the figures share."""

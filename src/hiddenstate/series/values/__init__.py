"""From cells to numbers and gaps."""

"""From rows of cells to a table: its header, its body and its footer."""

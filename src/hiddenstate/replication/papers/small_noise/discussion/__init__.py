"""§3: the remarks of the discussion."""

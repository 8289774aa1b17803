"""What the papers share. Internal: use it through the papers' packages."""

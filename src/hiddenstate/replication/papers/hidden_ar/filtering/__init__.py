"""The adaptive filter and its bound: §6 and §7."""

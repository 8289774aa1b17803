"""A user's file in, and a fit and its tables out. Internal."""

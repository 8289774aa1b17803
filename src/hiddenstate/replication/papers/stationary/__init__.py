"""What the replications of the two stationary papers share."""

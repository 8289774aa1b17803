"""What is assembled from the papers' results. Each module has `build(inputs, outputs)`."""

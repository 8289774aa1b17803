"""Which reading of Algorithm 6.3 gave Tables I-III? `make search` tries them, apart from `make`."""

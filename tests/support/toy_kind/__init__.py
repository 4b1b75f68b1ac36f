"""A toy kind of marker: at each locus, the number of differences between two genes."""

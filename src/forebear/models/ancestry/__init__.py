"""The ancestry of a sample under the coalescent, which is the same for every kind of marker."""

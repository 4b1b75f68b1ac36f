"""A reader for each format of alignment. Each gives a Draft."""

"""One module for each format of genotypes, each with the same two functions.

`recognises(source)` is True if the file looks like that format. `read(source)` parses it into a
`Draft`, or refuses it with a message that says what to correct.
"""

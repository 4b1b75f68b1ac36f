"""The parameters of a chain: the demography that they give, and the moves that change them."""

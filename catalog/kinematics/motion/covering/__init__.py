"""How a workspace is found: lines of one input, sheets of two, and the search that places them."""

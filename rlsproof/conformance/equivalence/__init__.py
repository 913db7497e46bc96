"""Deciding whether a user's NumPy step equals an algorithm for every size.

`reading` turns the function into kernel terms, `statement` asks the kernel whether they equal the
algorithm's, `trials` runs the real function, and `deciding` puts the three together. Only
`question`, `decision` and `process` can be imported without SymPy.
"""

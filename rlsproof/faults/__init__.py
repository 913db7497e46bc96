"""The known faults, and the search for one that reproduces an output.

`general` and `directional` are the catalogue, `acting` runs a filter that has a fault, and
`matching` holds that run to what an implementation gave.
"""

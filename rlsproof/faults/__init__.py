"""The known faults, and the search for those that reproduce an output.

`general`, `directional` and `gates` are the catalogue. `step` is RLS with every number left open,
and `fitting` finds those numbers. `acting` runs a filter that has a fault, a `witness` holds that
run to what an implementation gave, and `matching` is the search.
"""

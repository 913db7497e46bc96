"""Finding another algorithm that code follows, when it fails as plain RLS.

`probes` runs the code on fresh data, `fitting` finds each record's parameter from those runs, and
`naming` names a record only if the whole check of the code as that record says "correct".
"""

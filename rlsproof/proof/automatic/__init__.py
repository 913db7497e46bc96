"""Finding a whole proof with no hints, for `attempt`. A bug here can only make a proof fail.

`statements` takes the logic apart and `definitions` writes names out. `relations` then shows each
equation with `algebra` and each inequality with `bounds`, once `inversion` has simplified their
inverses. `facts`, `sums` and `limits` choose instances of the lemmas.
"""

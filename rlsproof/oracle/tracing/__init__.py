"""Running plain NumPy code at high precision, and seeing how much rounding would change it.

The code is given `Traced` arrays in place of NumPy's. Each holds its value at the working precision
and, beside it, a few floating-point copies in which every operation rounds a little worse than it
must, each copy in its own way. The value is the reference, and the spread of the copies shows how
far right floating-point code may stray from it.

A `Traced` array is no ndarray, so nothing can read it as float64 unnoticed.
"""

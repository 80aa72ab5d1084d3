"""Each method again in NumPy, from its published equations: `run(s, **options)` on a `lockstep.Lockstep`.

A twin shares only the order of its random draws with the compiled method. Points are rows.
"""

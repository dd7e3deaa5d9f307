"""From a Python function to a design.

A `secret` records each operation in a `graph`, whose nodes know their `bounds`. Once the outputs
are known, the `plan` says how much of each value they need, and `lowering` builds only that.
Meanwhile `folding` takes long runs of `calls` out of the graph.
"""

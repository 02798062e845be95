"""This package has the values that the rest of the core is built from. It imports no other package of ours.

Start at `rounding` and `formula`, which say how a figure is calculated. `money` converts amounts, `findings` and
`message` describe what is wrong with an input, and `keys` declares the keys of event and venue files.
"""

"""This package turns the effects of an adjustment's events into new contract terms. Each method has its own module.

Start at `choice`, which picks the method. A method is a subclass of `Terms`, and an instance has the formulas that the
notice prints for one adjustment. It also gives a `Rule`, which applies them to one series at a time. A rule is plain
data, so that a published notice can store it.
"""

"""The methods of adjusting, each in a module of its own.

A method is a subclass of `terms.Terms`. `choice` picks it, and an instance holds its terms for one adjustment.
"""

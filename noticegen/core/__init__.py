"""The calculation core, which uses no files, clock or network.

Each package imports only from those before it: values, contracts, events, notices, methods, ledger and calculation.
"""

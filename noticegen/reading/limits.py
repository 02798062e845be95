"""The most that any input may be. docs/inputs.md lists the same figures."""

MEGABYTE = 1024 * 1024

YAML_BYTES = MEGABYTE
YAML_LEVELS = 20
TABLE_BYTES = 50 * MEGABYTE
FIRDS_BYTES = 1024 * MEGABYTE
TABLE_ROWS = 200_000
TABLE_LINE = 100_000
TABLE_CELLS = 10_000_000
NUMBER_DIGITS = 30
DECIMALS = 20
TREE_STEPS = 2000
LOGO_BYTES = 2 * MEGABYTE
FONT_BYTES = 30 * MEGABYTE
MESSAGE_BYTES = 10 * MEGABYTE
MESSAGES = 1000
PDF_BYTES = 200 * MEGABYTE
LINKED_FILES = 20
"""The longest chain of `extends`, or of notices that correct, update or reverse each other."""

"""The most that any input may be. docs/inputs.md lists the same figures."""

MEGABYTE = 1024 * 1024

YAML_BYTES = MEGABYTE
YAML_LEVELS = 20
TABLE_BYTES = 50 * MEGABYTE
TABLE_ROWS = 200_000
TABLE_LINE = 100_000
TABLE_CELLS = 10_000_000
NUMBER_DIGITS = 30
DECIMALS = 20
LOGO_BYTES = 2 * MEGABYTE
PDF_BYTES = 200 * MEGABYTE
LINKED_FILES = 20
"""The longest chain of `extends` or of `corrects`."""

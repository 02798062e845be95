# A specimen of a venue that extends occ. The exchange has not seen it.
# Assumption: that Montreal adjusts as the US options exchanges do, with the same minimum in Canadian dollars.
extends: occ
name: Montréal Exchange
market: XTSE
heading: Circular
number_format: "{NNN}-{YY}"

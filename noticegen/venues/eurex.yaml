# The top level holds the earliest rules known, and applies until a change says otherwise.
name: Eurex
layout: nasdaq
market: XEUR
one_calendar: true
# Assumption: the heading and the form of the numbers.
heading: Corporate Action Notice
number_format: "{NNN}/{YYYY}"
date_format: D Month YYYY
products: [options, futures]
rounding: {factor: 8, price: 2, futures_price: 4, dividend_futures_price: 3, size: 4}
markers: version
price_basis: close
dividend_class: extraordinary-only
multiply_positions: false
symbols: {factor: R}
segments: [XEUR]

currencies:
  GBX:
    # Assumption: that an option's fair value keeps two decimals, although its strike has none.
    rounding: {price: 0, option_value: 2}

unsure:
  # The decimals of a dividend future go by product: Mediobanca's had three, and Inditex's four.
  - rounding: {dividend_futures_price: 3}
  - rounding: {dividend_futures_price: 4}

changes:
  # Not a rule, but only which of the two readings under unsure is taken first.
  - from: 2025-10-01
    rounding: {dividend_futures_price: 4}
  - from: 2025-11-14
    rounding: {size: 0, futures_size: 4}
    # Assumption: the payment's formula, which is the one that ASX publishes.
    equalisation_payment: true

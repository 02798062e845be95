# The top level holds the earliest rules known, and applies until a change says otherwise.
name: Hong Kong Exchanges and Clearing
layout: nasdaq
market: XHKG
one_calendar: true
heading: Circular
# Assumption: the form of the numbers.
number_format: "{NNN}/{YY}"
date_format: D Month YYYY
products: [options, futures]
markers: none
rounding: {factor: 4, price: 2, size: 0}
sizes_from_prices: true
needs_new_symbol: true
price_basis: close
dividend_class: extraordinary-only
multiply_positions: false
# Assumption: that a repayment has no minimum, and that a demerger goes by the value that the event file states.
minimum: {extraordinary-dividend: {part: 2%}}
symbols: {factor: AR}

unsure:
  - minimum: {capital-repayment: {part: 2%}}
  # Sizes may have had their decimals at any time after 2007.
  - from: 2008-01-01
    rounding: {size: 4}

changes:
  # Assumption: the date. Releases show whole sizes in 2004 and 2007, and four decimals in November 2010 and in 2017.
  - from: 2010-11-01
    rounding: {size: 4}

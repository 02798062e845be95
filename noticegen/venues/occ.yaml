# The US options exchanges, whose contracts The Options Clearing Corporation adjusts.
name: The Options Clearing Corporation
layout: nasdaq
market: XNYS
one_calendar: true
heading: Information Memo
# Assumption: the form of the numbers, which are one running sequence.
number_format: "{N}"
date_format: Month D, YYYY
paper: letter
products: [options, futures]
tickers: osi
markers: none
standard_size: 100
states_contracts: true
# Inferred: that strikes go to the cent, from 34 published ones.
# Assumption: the decimals of a size that is not whole, and of the factor of an event that is no split or stock dividend.
rounding: {factor: 8, price: 2, futures_price: 4, size: 4, deliverable: 4}
exact_divisor: true
multiply_positions: true
needs_new_symbol: true
price_basis: close
dividend_class: extraordinary-only
methods:
  reverse-split: deliverable
  merger: deliverable
  demerger: deliverable
  # Memo 35405.
  rights-issue: deliverable
  # By-Laws, Article VI, section 11, interpretation .03, as quoted by others.
  partial-tender: none
  dividend: reduction
  extraordinary-dividend: reduction
  capital-repayment: reduction
# Assumption.
baskets_by_deliverable: true
minimum: {extraordinary-dividend: 0.125, capital-repayment: 0.125}

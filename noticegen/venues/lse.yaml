# The top level holds the earliest rules known, and applies until a change says otherwise.
name: London Stock Exchange Derivatives
layout: lse
market: XLON
heading: Market Notice
number_format: "{YYYY}/{NNN}"
date_format: D Month YYYY
products: [options, futures]
rounding: {factor: 6, price: 2, size: 0}
# Assumption: only X and Y are published. The letters after them are Nasdaq's.
markers: [X, Y, Z, Q, R, S, T, U, V, W]
price_basis: close
full_class_name: dividend class b)
multiply_positions: false
new_isins: with-notice
symbols: {factor: K, old_price: E_cum, new_price: E_ex, old_size: A_cum, new_size: A_ex}
rulebook: Corporate Actions Policy
rules:
  bonus-issue: rule 2.1
  split: rule 2.2
  rights-issue: rule 2.3
  demerger: rule 2.4
  extraordinary-dividend: rule 2.6
  merger: rule 2.8
  partial-tender: rule 2.9
signature: [Derivatives Corporate Actions Team, London Stock Exchange]
offices: ["10 Paternoster Square, London, EC4M 7LS"]
website: https://www.lseg.com

markets:
  XOSL:
    price_basis: vwap
    symbols: {factor: A, old_price: X_cum, new_price: X_ex, old_size: N_cum, new_size: N_ex}
    rules: {all: section 3}

changes:
  # Assumption: the date. Notices show the old rules in 2014 and these in December 2016.
  - from: 2016-01-01
    rounding: {price: 4}
    full_class_name: the AD class

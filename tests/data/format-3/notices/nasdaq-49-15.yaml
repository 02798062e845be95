# Figures of Nasdaq's notice 49/15. It states neither its date nor the old sizes: 101 is the size that gives 102.
# The contacts are illustrative.
venue: nasdaq
number: 49/15
date: 2015-05-26
stage: final
specimen: true
underlying:
  name: Marine Harvest ASA
  short_name: Marine Harvest
  symbol: [MHGN, MHG]
  currency: NOK
  market: XOSL
  dividend_class: full
ex_date: 2015-05-27
event: {type: dividend, amount: 1.30, description: ordinary dividend, resolved_by: the board}
price: 88.90939152
sizes: {standard: 100, X: 101}
contacts:
  - {name: Equity Derivatives Desk, role: Product Management, email: products@example.com}
  - {name: Corporate Actions Desk, role: Product Management, email: actions@example.com}

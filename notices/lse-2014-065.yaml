# Figures of LSE's notice 2014/065. It states no dates, so both are illustrative.
venue: lse
number: 2014/065
date: 2014-09-02
stage: final
specimen: true
underlying:
  name: Marine Harvest ASA
  short_name: Marine Harvest
  symbol: MHG
  currency: NOK
  market: XOSL
  dividend_class: full
ex_date: 2014-09-03
event:
  type: dividend
  amount: 1.00
  description: quarterly dividend
  resolved_by: the board
price: 85.77147986
sizes: {standard: 100, X: 107}
series: series/mhg-2014.csv
contacts: {name: Derivatives Operations, email: operations@example.com}

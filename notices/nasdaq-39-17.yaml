# Figures of Nasdaq's notice 39/17. The contacts are illustrative.
venue: nasdaq
number: 39/17
date: 2017-05-10
stage: anticipated
specimen: true
underlying:
  name: Marine Harvest ASA
  short_name: Marine Harvest
  symbol: [MHGN, MHG]
  currency: NOK
  market: XOSL
  dividend_class: full
ex_date: 2017-06-02
event: {type: dividend, amount: 3.00, resolved_by: the board}
announcement: {date: 2017-05-10}
contacts:
  - {name: Equity Derivatives Desk, role: Product Management, email: products@example.com}
  - {name: Corporate Actions Desk, role: Product Management, email: actions@example.com}

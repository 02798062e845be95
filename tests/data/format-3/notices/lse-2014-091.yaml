# Figures of LSE's notice 2014/091. The notice's date and the links are illustrative.
venue: lse
number: 2014/091
date: 2014-12-15
stage: anticipated
specimen: true
follows: {number: 2014/079, url: "https://example.com/2014-079"}
underlying:
  name: MMC Norilsk Nickel
  symbol: MNOD
  currency: USD
  market: XLON
  shares_per_receipt: 0.1
  dividend_class: extraordinary-only
ex_date: 2014-12-19
event:
  type: extraordinary-dividend
  total: 762.34
  currency: RUB
  extraordinary_share: 1.5/2.78
  resolved_by: the extraordinary general meeting of 11 December 2014
fx: {pair: USD/RUB, source: "ECB reference rates, the day before the ex-date"}
announcement: {date: 2014-12-13, url: "https://example.com/press-release"}
footnotes:
  extraordinary_share: Both amounts are in billions of US dollars; see Market Notice 2014/079.
  shares_per_receipt: That is, ten receipts to one ordinary share.
contacts: {name: Derivatives Operations, email: operations@example.com}

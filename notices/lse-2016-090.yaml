# Figures of LSE's notice 2016/090. It states no date of its own, so this is the adjustment date. The link is illustrative.
venue: lse
number: 2016/090
date: 2016-12-13
stage: final
specimen: true
follows: 2016/084
underlying: {name: Frontline, symbol: FRO, currency: NOK, market: XOSL, dividend_class: full}
ex_date: 2016-12-14
event: {type: dividend, amount: 0.10, currency: USD, description: cash dividend, resolved_by: the board}
fx: {pair: USD/NOK, rate: 8.4350, source: "Norges Bank, 13 December 16:00 CET"}
price: 64.24428730
sizes: {standard: 100, X: 103}
series_url: https://example.com/new-series
contacts: {name: Derivatives Operations, email: operations@example.com}

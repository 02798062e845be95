# A demerger, after which a contract delivers a basket. The company and the figures are made up.
venue: nasdaq
number: 23/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: demerger, company: {name: Sample Energy, symbol: SME}, new: 1, held: 3}
method: basket
new_symbol: SMPB
basket_isin: XF0000070015
sizes: {standard: 100, X: 103}
series: series/smp.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}

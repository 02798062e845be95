# The new tickers and ISINs after split.yaml. The ISINs are placeholders. The company and the figures are made up.
venue: nasdaq
number: 27/25
date: 2025-05-12
stage: new-series
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
follows: 21/25
event: {type: split, before: 1, after: 4}
sizes: {standard: 100, X: 103}
series: series/smp-isins.csv
without_open_interest: leave
contacts: {name: Corporate Actions Desk, email: actions@example.com}

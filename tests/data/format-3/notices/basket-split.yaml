# A split of the other share in the basket that demerger-basket.yaml made. The company and the figures are made up.
venue: nasdaq
number: 41/25
date: 2025-06-02
stage: final
specimen: true
underlying: {name: Sample Energy, symbol: SME, currency: SEK}
ex_date: 2025-06-03
event: {type: split, before: 1, after: 2}
series: series/smp-basket.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}

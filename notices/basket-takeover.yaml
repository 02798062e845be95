# One share in the basket that demerger-basket.yaml made is bought for cash. The companies and the figures are made up.
venue: nasdaq
number: 42/25
date: 2025-06-02
stage: final
specimen: true
underlying: {name: Sample Energy, symbol: SME, currency: SEK}
ex_date: 2025-06-03
event: {type: cash-takeover-in-basket, company: Example Holdings, cash: 120.50}
series: series/smp-basket.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}

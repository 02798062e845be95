# A factor that a committee decided. The company and the figures are made up.
venue: eurex
number: 014/2026
date: 2026-05-11
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: EUR}
ex_date: 2026-05-12
event: {type: stated-factor, factor: 0.91250000, reason: a distribution of warrants}
series: series/smp-eurex.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}

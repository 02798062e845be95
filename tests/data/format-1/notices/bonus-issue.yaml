# A bonus issue, with version numbers and an equalisation payment. The company and the figures are made up.
venue: eurex
number: 013/2026
date: 2026-05-11
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: EUR}
ex_date: 2026-05-12
event: {type: bonus-issue, new: 1, held: 7}
series: series/smp-eurex.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}

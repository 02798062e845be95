# A split that multiplies positions. The company and the figures are made up.
venue: nasdaq
number: 21/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: split, before: 1, after: 4, resolved_by: the annual general meeting}
sizes: {standard: 100, X: 103}
series: series/smp-held.csv
without_open_interest: leave
contacts: {name: Corporate Actions Desk, email: actions@example.com}

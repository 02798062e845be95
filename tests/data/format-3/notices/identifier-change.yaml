# A new name and symbol, with a weekly option and a gross return future. The company and the figures are made up.
venue: nasdaq
number: 28/25
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
event: {type: identifier-change, company: {name: Sample Group, symbol: SGR}, resolved_by: the annual general meeting}
series: series/smp-weekly.csv
contacts: {name: Corporate Actions Desk, email: actions@example.com}

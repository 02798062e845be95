# Strikes are divided by an exact divisor, and the size grows under a new root. The company and the figures are made up.
venue: occ
number: 101
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
event: {type: bonus-issue, new: 1, held: 20, description: stock dividend}
series: series/smp-osi.csv
new_symbol: {SMP: SMP1, SMP1D: SMP2D}
contacts: {name: Corporate Actions Desk, email: actions@example.com}

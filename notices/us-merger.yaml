# The deliverable method: strikes stay, and a contract delivers shares and cash. The company and the figures are made up.
venue: occ
number: 102
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
event: {type: merger, company: {name: Example Holdings, symbol: EXH}, new: 1.3275, held: 1, cash: 4.20}
series: series/smp-osi.csv
new_symbol: {SMP: EXH1, SMP1D: EXH2D}
contacts: {name: Corporate Actions Desk, email: actions@example.com}

# A rights issue, after which a contract delivers the rights too. The company and the figures are made up.
venue: occ
number: 106
date: 2025-05-12
stage: final
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: USD}
ex_date: 2025-05-13
event:
  type: rights-issue
  new: 1
  held: 4
  subscription_price: 42.50
  rights: {name: Sample Industries rights, symbol: SMPR}
series: series/smp-osi.csv
new_symbol: {SMP: SMP1, SMP1D: SMP2D}
contacts: {name: Corporate Actions Desk, email: actions@example.com}

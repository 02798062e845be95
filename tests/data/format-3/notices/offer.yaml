# A takeover offer of shares and cash. The companies and the figures are made up.
venue: nasdaq
number: 42/25
date: 2025-05-14
stage: anticipated
specimen: true
underlying: {name: Sample Steel, symbol: SST, currency: SEK}
ex_date: 2025-06-11
ex_date_provisional: true
subject_to: acceptances for more than 90% of the shares
event: {type: merger, offer: true, company: {name: Model Holdings, symbol: MDL}, new: 3, held: 4, cash: 12}
contacts: {name: Corporate Actions Desk, email: actions@example.com}

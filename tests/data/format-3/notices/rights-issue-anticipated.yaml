# A rights issue whose terms are not yet set. The company and the figures are made up.
venue: nasdaq
number: 14/25
date: 2025-04-07
stage: anticipated
specimen: true
underlying: {name: Sample Industries, symbol: SMP, currency: SEK}
ex_date: 2025-05-13
ex_date_provisional: true
subject_to: approval by the general meeting
event: {type: rights-issue, resolved_by: the board}
announcement: {date: 2025-04-07, url: "https://example.com/press-release"}
contacts: {name: Corporate Actions Desk, email: actions@example.com}

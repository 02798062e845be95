# A notice in the drafter's own words, with no event. The company is made up.
venue: nasdaq
number: 70/25
date: 2025-09-08
stage: information
specimen: true
underlying: {name: Sample Industries, symbol: SMP}
title: Suspension of trading in derivatives on Sample Industries
notes: |
  Trading in the share was suspended at 10:42 CET today, pending an announcement by the company. Trading in all options,
  futures and forwards on the share is suspended from the same time, until further notice.

  While the suspension lasts:

  - Orders cannot be entered or changed, but can be cancelled.
  - Open positions and the terms of all series are unchanged.
contacts: {name: Corporate Actions Desk, email: actions@example.com}

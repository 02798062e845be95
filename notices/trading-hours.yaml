# A notice that is about no share. The hours are made up.
venue: lse
number: 2025/070
date: 2025-12-01
stage: information
specimen: true
title: Trading hours on 24 and 31 December 2025
notes: Trading in all equity derivatives ends at **12:30** London time on 24 and 31 December 2025. The market opens at the usual time.
contacts: {name: Market Operations, email: operations@example.com}

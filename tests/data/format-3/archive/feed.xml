<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>https://example.com/notices/</id>
  <title>Adjustment notices</title>
  <author><name>example.com</name></author>
  <updated>2026-12-30T03:49:26Z</updated>
  <link rel="self" href="https://example.com/notices/feed.xml"/>
  <link href="https://example.com/notices/index.html"/>
  <entry>
    <id>https://example.com/notices/occ-102/index.html</id>
    <title>Specimen: 102: Adjustment in Sample Industries due to merger</title>
    <link href="https://example.com/notices/occ-102/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/occ-102/occ-102.pdf"/>
    <published>2026-12-30T03:49:26Z</published>
    <updated>2026-12-30T03:49:26Z</updated>
    <summary>Ex-date: 2025-05-13.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/nasdaq-48-25/index.html</id>
    <title>Specimen: 48/25: Update: Anticipated adjustment in Sample Steel due to takeover offer</title>
    <link href="https://example.com/notices/nasdaq-48-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/nasdaq-48-25/nasdaq-48-25.pdf"/>
    <published>2026-12-30T03:49:25Z</published>
    <updated>2026-12-30T03:49:25Z</updated>
    <summary>Ex-date: 2025-06-25.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/nasdaq-42-25/index.html</id>
    <title>Specimen: [updated] 42/25: Anticipated adjustment in Sample Steel due to takeover offer</title>
    <link href="https://example.com/notices/nasdaq-42-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/nasdaq-42-25/nasdaq-42-25.pdf"/>
    <published>2026-12-30T03:49:24Z</published>
    <updated>2026-12-30T03:49:25Z</updated>
    <summary>Ex-date: 2025-06-11. See notice 48/25.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/nasdaq-47-25/index.html</id>
    <title>Specimen: 47/25: Cancelled adjustment for dividend in Sample Iron</title>
    <link href="https://example.com/notices/nasdaq-47-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/nasdaq-47-25/nasdaq-47-25.pdf"/>
    <published>2026-12-30T03:49:23Z</published>
    <updated>2026-12-30T03:49:23Z</updated>
    <summary>Ex-date: 2025-05-20.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/nasdaq-46-25/index.html</id>
    <title>Specimen: 46/25: Correction: Adjustment in 4 underlyings due to dividend</title>
    <link href="https://example.com/notices/nasdaq-46-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/nasdaq-46-25/nasdaq-46-25.pdf"/>
    <published>2026-12-30T03:49:23Z</published>
    <updated>2026-12-30T03:49:23Z</updated>
    <summary>Ex-date: 2025-05-20. See notice 47/25.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/nasdaq-45-25/index.html</id>
    <title>Specimen: [corrected] 45/25: Adjustment in 4 underlyings due to dividend</title>
    <link href="https://example.com/notices/nasdaq-45-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/nasdaq-45-25/nasdaq-45-25.pdf"/>
    <published>2026-12-30T03:49:22Z</published>
    <updated>2026-12-30T03:49:23Z</updated>
    <summary>Ex-date: 2025-05-20. See notice 46/25.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/practice-2-26/index.html</id>
    <title>2/26: New series in Example Fjord ASA and Example Harbour AB due to dividend</title>
    <link href="https://example.com/notices/practice-2-26/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/practice-2-26/practice-2-26.pdf"/>
    <published>2026-12-30T03:49:21Z</published>
    <updated>2026-12-30T03:49:21Z</updated>
    <summary>Ex-date: 2025-05-13.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/practice-1-26/index.html</id>
    <title>1/26: Adjustment in Example Fjord ASA and Example Harbour AB due to dividend</title>
    <link href="https://example.com/notices/practice-1-26/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/practice-1-26/practice-1-26.pdf"/>
    <published>2026-12-30T03:49:20Z</published>
    <updated>2026-12-30T03:49:20Z</updated>
    <summary>Ex-date: 2025-05-13.</summary>
  </entry>
</feed>
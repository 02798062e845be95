<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>https://example.com/notices/</id>
  <title>Adjustment notices · Example Exchange</title>
  <author><name>Example Exchange</name></author>
  <updated>2027-01-01T07:08:51Z</updated>
  <link rel="self" href="https://example.com/notices/feed.xml"/>
  <link href="https://example.com/notices/index.html"/>
  <entry>
    <id>https://example.com/notices/example-70-25/index.html</id>
    <title>Specimen: 70/25: Suspension of trading in derivatives on Sample Industries</title>
    <link href="https://example.com/notices/example-70-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/example-70-25/example-70-25.pdf"/>
    <published>2027-01-01T07:08:51Z</published>
    <updated>2027-01-01T07:08:51Z</updated>
    <summary>Ex-date: not set.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/example-63-25/index.html</id>
    <title>Specimen: 63/25: Correction: Adjustment in Sample Industries due to capital repayment</title>
    <link href="https://example.com/notices/example-63-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/example-63-25/example-63-25.pdf"/>
    <published>2027-01-01T07:08:48Z</published>
    <updated>2027-01-01T07:08:48Z</updated>
    <summary>Ex-date: 2025-03-12.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/example-62-25/index.html</id>
    <title>Specimen: 62/25: Adjustment in Sample Industries due to capital repayment</title>
    <link href="https://example.com/notices/example-62-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/example-62-25/example-62-25.pdf"/>
    <published>2027-01-01T07:08:43Z</published>
    <updated>2027-01-01T07:08:48Z</updated>
    <summary>Ex-date: 2025-04-09. See notice 63/25.</summary>
  </entry>
  <entry>
    <id>https://example.com/notices/example-61-25/index.html</id>
    <title>Specimen: [corrected] 61/25: Capital repayment in Sample Industries</title>
    <link href="https://example.com/notices/example-61-25/index.html"/>
    <link rel="enclosure" type="application/pdf" href="https://example.com/notices/example-61-25/example-61-25.pdf"/>
    <published>2025-03-11T00:00:00Z</published>
    <updated>2027-01-01T07:08:48Z</updated>
    <summary>This notice is from before the desk. Ex-date: 2025-03-12. See notice 63/25.</summary>
  </entry>
</feed>
<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>{{ url }}</id>
  <title>Adjustment notices{% for venue in letterheads %} · {{ venue.name }}{% endfor %}</title>
  <author><name>{{ letterheads | join(", ", "name") or url.split("/")[2] }}</name></author>
  <updated>{{ notices[0].updated if notices else "1970-01-01T00:00:00Z" }}</updated>
  <link rel="self" href="{{ url }}feed.xml"/>
  <link href="{{ url }}index.html"/>
{% for notice in notices %}
  <entry>
    <id>{{ notice.url }}</id>
    <title>{{ "Specimen: " if notice.specimen }}{{ "[%s] " % notice.standing if notice.standing != "current" }}{{ notice.number }}: {{ notice.title }}</title>
    <link href="{{ notice.url }}"/>
{% for file in notice.files if file.endswith(".pdf") %}
    <link rel="enclosure" type="application/pdf" href="{{ url }}{{ file }}"/>
{% endfor %}
    <published>{{ notice.published }}</published>
    <updated>{{ notice.updated }}</updated>
    <summary>{{ "This notice is from before the desk. " if notice.earlier }}Ex-date: {{ notice.ex_date or ("not listed" if notice.stage == "earlier" else "not set") }}.{% for other in notice.replaced_by + notice.contracts_changed_by %} See notice {{ other.number }}.{% endfor %}</summary>
  </entry>
{% endfor %}
</feed>

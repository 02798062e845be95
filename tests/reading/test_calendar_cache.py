import datetime

from noticegen.reading import calendars


def test_cache_answers_only_while_it_is_whole_and_of_this_version(tmp_path, monkeypatch):
    def days():
        calendars._trading_days.cache_clear()
        return calendars.calendar_around("XOSL", datetime.date(2024, 5, 7)).trading_days

    asked, ask = [], calendars._from_library
    monkeypatch.setattr(calendars, "_from_library", lambda *key: asked.append(key) or ask(*key))
    monkeypatch.setattr(calendars.platformdirs, "user_cache_path", lambda name: tmp_path / "cache")
    true = days()
    assert (days(), len(asked)) == (true, 1)
    (file,) = tmp_path.glob("cache/*/*")
    file.write_text(file.read_text().replace("2024-05-16", "2024-05-17"))
    assert (days(), len(asked)) == (true, 2)
    monkeypatch.setattr(calendars, "version", lambda library: "999")
    assert (days(), len(asked)) == (true, 3)
    monkeypatch.setattr(calendars.platformdirs, "user_cache_path", lambda name: file / "cannot be made")
    assert (days(), len(asked)) == (true, 4)

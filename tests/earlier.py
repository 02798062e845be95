"""Tables of notices from before the desk, with PDFs that noticegen did not make."""

import csv
import io

import pikepdf

from tests.samples import write_event

COLUMNS = ("number", "date", "title", "file", "underlying", "ex_date", "event")


def foreign_pdf(text):
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page()
        page.Resources = pikepdf.Dictionary(
            Font=pikepdf.Dictionary(F=pikepdf.Dictionary(Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica))
        )
        page.Contents = pdf.make_stream(f"BT /F 14 Tf 72 720 Td ({text}) Tj ET".encode())
        pdf.save(out := io.BytesIO(), deterministic_id=True)
    return out.getvalue()


def row(folder, number="12/24", date="2024-05-06", event=None, **cells):
    """Write a notice's PDF, and return its row. `event` has the changes to the sample event, and may have a `table`."""
    stem = number.replace("/", "-")
    folder.mkdir(exist_ok=True)
    (folder / f"{stem}.pdf").write_bytes(foreign_pdf(f"Notice {number} from the old system"))
    if event is not None:
        write_event(folder / stem, **{"name": f"{stem}.yaml", "number": number, "date": date} | event)
        cells["event"] = f"{stem}/{stem}.yaml"
    return {"number": number, "date": date, "title": f"Old notice {number}", "file": f"{stem}.pdf"} | cells


def write_table(folder, *rows):
    with open(folder / "earlier.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(rows)
    return folder / "earlier.csv"

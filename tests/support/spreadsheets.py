"""Parts lists for tests: the pump station, and workbooks built cell by cell."""

import csv
import io
import json
import zipfile

import openpyxl

from solvers import load_problem
from solvers.formats.importing import read_problem
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings
from tests.support.problems import CASES

PUMP_CSV = (CASES / "pump-station.csv").read_text()
PUMP = json.loads((CASES / "pump-station.json").read_text())
PUMP_SETTINGS = Settings("Pump station", 8760, {"cost": 60000, "weight": 900})


def pump_rows():
    """The pump station's cells, with its figures as numbers."""
    rows = csv.reader(io.StringIO(PUMP_CSV))
    return [[json.loads(cell) if cell[0].isdigit() else cell for cell in row] for row in rows]


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def as_workbook(rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_sheet_xml(workbook, change):
    """The workbook, with the XML of its first sheet changed as openpyxl cannot."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, change(content) if name.endswith("sheet1.xml") else content)
    return file.getvalue()


def read(content, settings=None, **answers):
    data = content.encode() if isinstance(content, str) else content
    return read_problem(data, "", Answers(**answers), settings or Settings(mission_hours=1000))


def subsystems(content, **answers):
    return read(content, **answers).checked().to_dict()["subsystems"]


def parts(content, **answers):
    return [part for subsystem in subsystems(content, **answers) for part in subsystem["parts"]]


def faults(content, **answers):
    reading = read(content, **answers)
    assert reading.problem is None
    return [str(fault) for fault in reading.findings.faults]


def only_question(content, **answers):
    reading = read(content, **answers)
    assert reading.problem is None
    assert reading.findings.faults == []
    (question,) = reading.findings.questions
    return question


def assert_is_pump_station(content, **answers):
    reading = read(content, PUMP_SETTINGS, **answers)
    assert reading.checked().model_dump() == load_problem(PUMP).model_dump()
    return reading

import csv
import math

import numpy as np
import openpyxl
import pytest

from marinica.files import InputError, atomic_path, limits, read_table, write_csv, write_text

CLEAN = "x,half_breadth,z\n-5.5,0,4.25\n0,1.125,0.5\n12,100.75,6\n"
VALUES = [[-5.5, 0, 12], [0, 1.125, 100.75], [4.25, 0.5, 6]]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
MILLIMETRES = "-5500,0,4250\n0,1125,500\n12000,100750,6000\n"


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return read_table(path)

    return read


def assert_offsets(table, names=("x", "half_breadth", "z")):
    np.testing.assert_allclose([table.column(name, "m") for name in names], VALUES)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace("-", "−"),
        CLEAN.replace("half_breadth", "Half Breadth").upper(),
        CLEAN.replace("4.25", "0.425D+01"),
        CLEAN + "End of table\n",
        "# " + CLEAN.replace(",", " "),
        "Offsets of hull 12, revision 3\nLpp,82.8\n\n" + CLEAN,
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        EUROPEAN.replace(";", " "),
        EUROPEAN.replace(";", "\t"),
        "".join('"' + line.replace(";", '","') + '"\n' for line in EUROPEAN.splitlines()),
        "x [mm],half_breadth (MM),z_mm\n" + MILLIMETRES,
        '"x\n[mm]","half_breadth, mm",z in mm\n' + MILLIMETRES,
        "Title\nx,half_breadth,z\nmm,[mm],millimetres\n" + MILLIMETRES,
        "x [mm] half_breadth [mm] z [mm]\n" + MILLIMETRES.replace(",", " "),
    ],
)
def test_a_table_reads_the_same_however_it_is_saved(read, text):
    assert_offsets(read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"])
def test_encodings(read, encoding):
    text = "Абсцисса, мм;Полуширота, мм;Высота, мм\n" + MILLIMETRES.replace(",", ";")
    assert_offsets(read(text, encoding), ["абсцисса", "ПОЛУШИРОТА", "Высота"])


def test_western_code_page(read):
    table = read("Zeit [s];Kursänderung [°]\n0;90,0\n1;180,0\n", "cp1252")
    np.testing.assert_allclose(table.column("Kursänderung", "rad"), [math.pi / 2, math.pi])


def test_a_log_with_titles_and_no_headings(read):
    table = read(" Basin, run 7\n Z10/10 to port\n Motions\n   .00  -.50  90.0\n   .05  -.25  180.0\n")
    assert (len(table), table.width, table.names) == (2, 3, ["", "", ""])
    np.testing.assert_allclose(table.column(3, "rad", given="deg"), [math.pi / 2, math.pi])


def test_the_end_of_a_name_is_a_unit_only_if_it_fits(read):
    table = read("time_min,depth_min\n1,2\n")
    assert (table.column(1, "s")[0], table.column(2, "m")[0], table.column(2)[0]) == (60, 2, 2)


def test_clock_times(read):
    assert read("time,x\n10:59:59,1\n11:00:00.5,2\n").column("time", "s").tolist() == [39599, 39600.5]


@pytest.mark.parametrize(
    "text",
    [
        "x\\z,0,0.5,2\n0,,1,2\n10,3,4,5\n",
        "Half-breadths\n;0;0,5;2\n0;-;1;2\n10;3;4;5\n",
        "   0 0.5 2\n0 - 1 2\n10 3 4 5\n",
        "x [mm],0,500,2000\n0,,1000,2000\n10000,3000,4000,5000\n",
        "x,0,500,2000\nmm,mm,mm,mm\n0,,1000,2000\n10000,3000,4000,5000\n",
        "x,z=0,WL 0.5 m,2 m\n0,,1,2\n10,3,4,5\n",
    ],
)
def test_stations_by_waterlines(read, text):
    table = read(text)
    np.testing.assert_allclose(table.heading_numbers("m"), [0, 0.5, 2])
    grid = [table.column(number, "m", blanks=True) for number in range(1, 5)]
    np.testing.assert_allclose(grid, [[0, 10], [np.nan, 3], [1, 4], [2, 5]])


def test_numbered_waterlines_are_not_taken_for_heights(read):
    assert read("x,WL 1,WL 2\n0,1,2\n10,3,4\n").heading_numbers("m") is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("12,", "l2,"), r"table.csv, line 4: column 1 \(x\): 'l2' is not a number"),
        (CLEAN.replace("-5.5", "?"), "line 2: column 1"),
        (CLEAN.replace("-5.5", "nan"), "line 2: column 1"),
        (CLEAN.replace("-5.5", ""), "line 2: column 1 .* empty"),
        (CLEAN.replace("12,", "1e999,"), "line 4: .* not finite"),
        (CLEAN.replace("12,", "1_2,"), "line 4"),
        (CLEAN.replace(".", ","), "line 2: 5 cells"),
        ("x y z\n1 2 3\n4 5\n6 7 8\n", "line 3: 2 cells"),
        ("5 1 3\n1 2 3 4\n5 6 7 8\n", "line 1: 3 cells"),
        ("x;y\n1,250;2\n3,500;4\n", "line 2: .* may be 1250 or 1.250"),
        ("x;y\n1.250;2,5\n", "may be 1250 or 1.250"),
        ("x [kg],y\n1,2\n", "wrong dimension"),
        ("x_nm,y\n1,2\n", "ambiguous"),
        ("x,x\n1,2\n", "both named"),
        ("xx,y\n1,2\n", "Did you mean 'xx'"),
        ("x,y\n", "no rows of numbers"),
        ("", "no rows of numbers"),
        (b"\x89PNG\r\n\x00\x00\x00\x01\x02", "not a text file"),
        (b"PK\x03\x04 damaged", "not a readable xlsx"),
        ("1,2\n" * (limits.ROWS.most + 1), "limit of 1,000,000"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_doubtful_table_is_refused_with_its_place(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text).column("x", "m")


def test_thousands_are_read_where_the_file_shows_its_notation(read):
    assert read("x;y\n1.250;1.000,5\n").column("x").tolist() == [1250]


def test_the_callers_unit_must_agree_with_the_files(read):
    with pytest.raises(InputError, match="the file says rad, not deg"):
        read("t,heading [rad]\n0,1\n").column(2, "rad", given="deg")


def test_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "offsets.xlsx"
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Offsets")
    for row in [["Hull 12"], [], ["x", "half_breadth", "z"], ["m"] * 3, *zip(*VALUES, strict=True)]:
        sheet.append([None, *row])
    book.save(path)
    assert_offsets(read_table(path))
    sheet["B6"] = "=1+1"
    book.save(path)
    with pytest.raises(InputError, match=r"line 6: .*'=1\+1' is not a number"):
        read_table(path).column("x", blanks=True)
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(InputError, match="keep one"):
        read_table(path)


def test_written_csv_keeps_digits_and_keeps_text_as_text(tmp_path):
    path = tmp_path / "out.csv"
    write_csv(path, {"x [m]": np.array([1 / 3, -2e-9]), "=note": ["=1+1", 'a,"b"']})
    assert read_table(path).column("x", "m").tolist() == [1 / 3, -2e-9]
    assert [row[1] for row in csv.reader(path.read_text().splitlines())] == ["'=note", "'=1+1", 'a,"b"']


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "report.html"
    write_text(path, "old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("report.html", "old")]

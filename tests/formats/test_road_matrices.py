import pytest
from format_checks import refusal, saved
from workbooks import write_workbook

from vrpb_framework.formats.reading import load

ORDERS = "id,delivery\ndepot\nA,1\nB,2\n"
FULL = ",depot,A,B\ndepot,0,1.5,2\nA,1.5,0,3\nB,2,3,0\n"


@pytest.fixture
def with_roads(tmp_path):
    def read(roads, orders=ORDERS, **options):
        return load(saved(tmp_path, "orders.csv", orders), capacity=9, distances=roads, **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        FULL,
        "Road km\n\nfrom/to;b;DEPOT;a\nA;3;1,5;-\nB;x;2;3\nDepot;2;0;1,5\n",
        "depot\tA\tB\ndepot\t0\t1.5\t2\nA\t1.5\t0\t3\nB\t2\t3\t0",
        ",depot,A,B\ndepot,0\nA,1.5,0\nB,2,3,0",
        ",depot,A,B\ndepot,,1.5,2\nA,,,3\nB,,,",
        ",depot,A\nA,1.5\nB,2,3",
        ",A,B\ndepot,1.5,2\nA,,3",
        ",depot,A,B\ndepot,0,0,0\nA,1.5,0,0\nB,2,3,0",
        ",depot,Z,A,B\ndepot\nZ,9\nA,1.5,9\nB,2,9,3",
    ],
    ids=range(9),
)
def test_layouts(tmp_path, with_roads, text):
    day = with_roads(saved(tmp_path, "roads.csv", text))
    assert day.distances.tolist() == [[0, 1.5, 2], [1.5, 0, 3], [2, 3, 0]]


def test_a_row_is_where_the_leg_starts(tmp_path, with_roads):
    rows = [[None, 2, 1, 0], [0, 1, 2.125, 0], [1, 3, 0, 4], [2, 0, 5, 0]]
    roads = write_workbook(tmp_path / "roads.xlsx", Km=rows)
    day = with_roads(roads, "id,delivery\n0,\n1,1\n2,1", depot="0")
    assert day.distances.tolist() == [[0, 2.125, 1], [4, 0, 3], [0, 5, 0]]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("A,1.5,0,3", "A,1.5,0", "row 'A', column 'B': the distance is missing"),
        ("A,1.5,0,3\nB,2,3,0", "A,0,3\nB,0", "the distance is missing"),
        ("A,1.5,0,3", "A,1,5,0,3", "row 3: 4 distances for 3 columns"),
        ("A,1.5,0,3", "A,-1,0,3", "row 3, column 'depot': '-1' must not be negative"),
        ("A,1.5,0,3", "A,inf,0,3", "row 3, column 'depot': 'inf' is not a number"),
        ("B,2,3,0", "A,2,3,0", "row 4: 'A' has a second row"),
        ("B,2,3,0", "C,2,3,0", "'C' is not both a row and a column"),
        ("B,2,3,0", "", "'B' is not both a row and a column"),
        ("A,B\n", "A,A\n", "row 1: 'A' has two columns"),
        ("B", "C", "the site 'B' is not in the matrix"),
        (",depot,A,B\n", "", "found no header row"),
        (FULL, ";depot;A;B\ndepot\nA;1.500\nB;2;3", "could be 1.5 or 1500"),
    ],
)
def test_faults_name_the_matrix_and_not_the_orders(tmp_path, with_roads, old, new, cause):
    assert cause in refusal(saved(tmp_path, "roads.csv", FULL.replace(old, new)), with_roads)


def test_metres_are_not_taken_for_kilometres(tmp_path, with_roads):
    orders = "id,lat,lon,delivery\ndepot,52,5,\nA,52.1,5,1"
    roads = saved(tmp_path, "roads.csv", ",depot,A\ndepot,0,14000\nA,14000,0")
    assert "give them in km" in refusal(roads, with_roads, orders=orders)

"""VRPLIB with windows, and its kin: Solomon's, JD's and Kilby's formats."""

import pytest
from benchmark_samples import JD, KILBY, SOLOMON, TIMED
from format_checks import changed, refusal, saved

from vrpb_framework import Event, Fleet, Request, Rules, load

WHOLE = Rules(splits=False, pass_through=False)
BOTH = (
    "TYPE : VRPSPDTW\nDIMENSION : 2\nCAPACITY : 9\nEDGE_WEIGHT_SECTION\n0 1 1 0\n"
    "PICKUP_AND_DELIVERY_SECTION\n1 0 0 80 0 0 0\n2 0 10 20 3 1 2\n"
)


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: load(saved(tmp_path, "file.txt", text), **options)


def test_windows_release_times_and_prizes(read):
    day = read(TIMED)
    assert day.requests == (
        Request("2", "2", 4, 0, 2, latest=30),
        Request("3", "3", 5, 0, 2, earliest=40, latest=50, release=12, penalty=70),
        Request("4", "4", 6, 0, 2, latest=90, penalty=9),
    )
    assert day.fleet == Fleet(10, 3, earliest=1, latest=100)
    assert day.rules == Rules(splits=False, pass_through=False, shared_goods=False)
    assert read(changed(TIMED, "3 12", "3 0")).rules == WHOLE


def test_windows_beside_the_loads(read):
    day = read(BOTH, fixed_cost=2000)
    assert day.requests == (Request("2", "2", 2, 1, 3, 10, 20),)
    assert day.fleet == Fleet(9, latest=80, fixed_cost=2000)


def test_ten_million_means_no_window_only_if_every_node_has_it(read):
    none = changed(changed(BOTH, "0 80", "0 10000000"), "10 20", "0 99999999")
    assert (read(none).requests, read(none).fleet) == ((Request("2", "2", 2, 1, 3),), Fleet(9))
    assert read(changed(BOTH, "0 80", "0 10000000")).fleet.latest == 10_000_000
    assert read(none + "TIME_WINDOW_SECTION\n1 0 80\n2 10 20\n") == read(BOTH)


def test_solomons_format(read):
    day = read(SOLOMON)
    assert day.requests == (
        Request("1", "1", 10, 0, 5, 20, 30),
        Request("2", "2", 15, 0, 6, None, 60),
    )
    assert (day.name, day.depot, day.rules) == ("tiny", "0", WHOLE)
    assert day.fleet == Fleet(30, 2, latest=100)
    assert day.legs(["1"])[0] == 13**0.5


def test_travel_times_are_rounded_like_distances(read):
    assert read(SOLOMON, rounding="dimacs").leg_times(["1", "2"]).tolist() == [3.6, 4.4, 7]


def test_other_heads_of_solomons_format(read):
    titles = SOLOMON[SOLOMON.index("CUST NO.") :]
    assert read("tiny\nVEHICLE NUMBER 2\nCAPACITY 30\n" + titles) == read(SOLOMON)
    assert read(SOLOMON.replace("\n", "\r\n").replace("  ", "\t")) == read(SOLOMON)
    assert read(SOLOMON.replace(" ", "\xa0")) == read(SOLOMON)
    assert read(titles, capacity=30).requests == read(SOLOMON).requests


def test_jds_format_has_the_delivery_first_and_its_own_times_and_prices(read):
    day = read(JD)
    assert day.requests == (
        Request("1", "1", 0.25, 0.5, 10, 60, 120),
        Request("2", "2", 0.75, 0.125, 20, None, 90),
    )
    assert day.fleet == Fleet(1.5, 5, latest=500, fixed_cost=40, distance_cost=0.01)
    assert day.legs(["1", "2"]).tolist() == [1000, 1500, 2100]
    assert day.leg_times(["2", "1"]).tolist() == [22, 17, 12]
    assert read(JD, fixed_cost=0).fleet.fixed_cost == 0


def test_kilbys_format(read):
    day = read(KILBY)
    first, second, third = (
        Request("1", "2", 4, service=3),
        Request("2", "1", 5, service=2),
        Request("3", "2", 6, service=1),
    )
    assert day.requests == (first,)
    assert day.events == (Event(50, requests=[second]), Event(70, requests=[third]))
    assert (day.name, day.depot, day.rules) == ("few", "0", WHOLE)
    assert day.fleet == Fleet(20, 4, latest=100)
    assert day.legs(["1", "2"]).tolist() == [2**0.5, 5, 5]
    assert read(KILBY, cutoff=0.5).requests == (first, third)


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (TIMED, "3 40 50", "3 50 40", "line 21: the window ends at 40, before it starts at 50"),
        (TIMED, "3 70", "3 -70", "line 31: the prize must not be negative"),
        (BOTH, "PICKUP", "TIME_WINDOW_SECTION\n1 0 80\n2 9 20\nPICKUP", "different windows"),
        (SOLOMON, "30      5", "30", "line 11: a line of CUSTOMER has 7 numbers"),
        (SOLOMON, "   2      0", "   1      0", "line 12: node 1 is in CUSTOMER twice"),
        (SOLOMON, "2          30", "30", "the vehicles' CAPACITY has no figure"),
        (SOLOMON, "2          30", "2 30 4", "line 5: '4' is neither the NUMBER nor"),
        (SOLOMON, "DUE DATE", "PRIZE", "Solomon's format has the titles CUST NO."),
        (JD, "1,2,1500,16\n", "", "has no leg from node 1 to node 2"),
        (JD, "1,2,", "1,0,", "line 17: the leg from node 1 to node 0 is given twice"),
        (JD, "1,2,", "1,3,", "line 17: there is no node 3"),
        (JD, "1500,16", "1500", "line 17: a line of DISTANCETIME_SECTION has 4 numbers"),
        (JD, "1500,16", "1500,-16", "line 17: the time must not be negative"),
        (KILBY, "DEPOTS: 1", "DEPOTS: 2", "line 4: NUM_DEPOTS must be 1 in this format"),
        (KILBY, "2 -5", "2 5", "line 13: DEMAND_SECTION has both signs"),
        (KILBY, "  3 2\n", "  3 7\n", "there is no node 7: NUM_LOCATIONS makes them 0 to 2"),
        (KILBY, "  3 70\n", "", "TIME_AVAIL_SECTION has no line for node 3"),
    ],
    ids=range(17),
)
def test_faults(tmp_path, text, old, new, cause):
    assert cause in refusal(saved(tmp_path, "a.txt", changed(text, old, new)))

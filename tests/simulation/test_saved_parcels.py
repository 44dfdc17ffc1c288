import json

import pytest

import vrpb_framework as v


@pytest.fixture
def path(tmp_path):
    day = v.Instance(
        depot="0",
        sites=[v.Site("0", 0, 0), v.Site("A", 5, 0), v.Site("B", 9, 0)],
        fleet=v.Fleet(10),
        rules=v.Rules(shared_goods=False),
        requests=[v.Request("a", "A", 4), v.Request("b", "B", 3)],
    )
    live = v.Dispatcher(day)
    live.submit(v.Plan([["a", "b"]]))
    live.handle(v.Event(1, requests=[v.Request("c", "B", 3)]))
    live.submit(v.Plan([v.Route(["a"], vehicle=1)]))
    v.save_day(live, tmp_path / "day.json")
    return tmp_path / "day.json"


def test_a_parcel_that_lost_its_stop_is_still_on_board(path):
    assert v.load_day(path).state.vehicles[0].parcels == {"a": 4, "b": 3}


@pytest.mark.parametrize(
    "parcels",
    [
        *(None, {}, [], {"a": 4}, {"a": 4, "b": "3"}, {"a": 4, "b": -3}, {"a": 3, "b": 4}),
        *({"a": 4, "z": 3}, {"a": 4, "c": 3}, {"a": 4, "b": 2}),
    ],
)
def test_damaged_parcels_are_refused(path, parcels):
    data = json.loads(path.read_text())
    data["vehicles"][0]["parcels"] = parcels
    path.write_text(json.dumps(data))
    with pytest.raises(v.InputError, match="parcels"):
        v.load_day(path)

from cellstudio.analysis.stations import Station, suggest_shared
from cellstudio.model import Rules, Shop


def three_families():
    routes = {f"P{n}": [f"Mill {n % 3}", f"Drill {n % 3}", "Pack"] for n in range(12)}
    for n in range(9):
        routes[f"P{n}"].insert(0, "Saw")
    return Shop.from_routes(routes)


def test_machines_that_most_parts_visit_come_busiest_first():
    assert suggest_shared(three_families()) == [Station("Pack", 12, 1.0), Station("Saw", 9, 0.75)]


def test_a_machine_that_a_rule_names_is_left_alone():
    assert suggest_shared(three_families(), Rules(shared=("Pack",), pinned_machines={"Saw": "1"})) == []


def test_the_machines_of_one_large_family_are_not_stations():
    shop = Shop.from_routes({f"P{n}": ["Saw", "Mill"] if n < 8 else ["Lathe", "Drill"] for n in range(12)})
    assert suggest_shared(shop) == []


def test_a_tiny_or_empty_shop_has_none():
    assert suggest_shared(Shop.from_routes({n: [n, "Pack"] for n in "ABC"})) == []
    assert suggest_shared(Shop.from_routes({f"P{n}": [] for n in range(12)})) == []

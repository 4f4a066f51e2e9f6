import pytest

from cellstudio.analysis.missing import MissingDataError
from cellstudio.analysis.volume import narrowed, volume_ranking
from cellstudio.model import Project, Route, Rules, RulesError, Shop
from tests.shops import figure_1, gear_works


def test_ranking_of_the_worked_example():
    ranking = volume_ranking(gear_works().shop)
    assert ranking.parts == ("Shaft", "Gear", "Pin", "Hub", "Label")
    assert ranking.quantities.tolist() == [100, 50, 20, 15 + 5, 10]
    assert ranking.cumulative.tolist() == [0.5, 0.75, 0.85, 0.95, 1]
    assert [len(ranking.carrying(share)) for share in (0.01, 0.75, 0.8, 1)] == [1, 2, 3, 5]
    with pytest.raises(RulesError, match="at most 1"):
        ranking.carrying(80)


def test_narrowing_drops_the_other_parts_and_the_machines_that_only_they_use():
    layout = gear_works()
    project = narrowed(Project(layout.shop, Rules(shared=("Pack",), pinned_parts={"Hub": "2"}), layout), 0.5)
    assert (project.shop.parts, project.shop.machines) == (("Shaft",), ("Saw", "Lathe", "Pack"))
    assert project.rules == Rules(shared=("Pack",))
    assert project.layout.measures.efficacy == 1


def test_narrowing_leaves_a_machine_that_was_idle_before():
    shop = Shop.from_routes({"A": Route(("Saw",), 9), "B": Route(("Mill",), 1)}, machines=["Spare"])
    assert narrowed(Project(shop)).shop.machines == ("Spare", "Saw")


def test_no_volume_is_invented():
    with pytest.raises(MissingDataError, match="no quantities"):
        volume_ranking(figure_1().shop)
    with pytest.raises(MissingDataError, match="Every quantity is zero"):
        volume_ranking(Shop.from_routes({"A": Route(("Saw",), 0)}))

import numpy as np
import pytest

from wardplan import InputError, read_units

FIGURES = np.random.default_rng(3).integers([20, 900, 4000], [90, 5000, 30_000], (12, 3))
UNITS = [[f"Site {at}", *row] for at, row in enumerate(FIGURES.tolist())]
NAMES = tuple(unit[0] for unit in UNITS)


@pytest.fixture
def read(write):
    def units(rows):
        text = "\n".join(
            ["Site,Cots,Births,Visits,Note", *(",".join(map(str, row)) + ",new; rural" for row in rows)]
        )
        return read_units(write(text, "sites.csv"), inputs="Cots", outputs="Births,Visits")

    return units


@pytest.mark.parametrize("place", [0, 5, 12])
@pytest.mark.parametrize(
    "row",
    [
        ["Cymru", *FIGURES.sum(axis=0)],
        ["With those withheld", *(FIGURES.sum(axis=0) * 1.02).round()],
        ["All providers", *(FIGURES.sum(axis=0) * 3)],
        ["National average", *FIGURES.mean(axis=0)],
    ],
    ids=lambda row: row[0],
)
def test_a_row_that_sums_or_averages_the_others_is_no_unit(read, row, place):
    units = read([*UNITS[:place], row, *UNITS[place:]])
    assert units.names == NAMES
    assert f"row {place + 2}" in units.notes[-1]


def test_regions_and_the_nation_are_all_left_out(read):
    north, south = ["North", *FIGURES[:5].sum(axis=0)], ["South", *FIGURES[5:].sum(axis=0)]
    assert read([["Wales", *FIGURES.sum(axis=0)], north, *UNITS[:5], south, *UNITS[5:]]).names == NAMES


def test_a_large_unit_or_one_with_a_totals_name_is_kept(read):
    rows = [*UNITS, ["All Saints", 30, 1000, 9000], ["Royal", 400, 30_000, 90_000]]
    assert (len(read(rows).names), read(rows).notes) == (14, ())


def test_round_figures_may_add_up_by_chance(read):
    rows = [["A", 100, 2000, 1000], ["B", 200, 3000, 2000], ["C", 300, 5000, 3000], ["D", 400, 1000, 1000]]
    assert read(rows).names == ("A", "B", "C", "D")


def test_a_column_in_two_currencies_is_refused(read):
    with pytest.raises(InputError, match="mixed: £ and €"):
        read([["A", "£200", 5, 7], ["B", "€400", 3, 9]])

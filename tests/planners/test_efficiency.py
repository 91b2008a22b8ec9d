import numpy as np
import pytest
from scipy.optimize import linprog

from wardplan import InputError, efficiency
from wardplan.files.examples import example
from wardplan.files.peers import read_units
from wardplan.model.peers import Units
from wardplan.reports.publish import to_document

MODELS = [(side, returns) for side in ("input", "output") for returns in ("constant", "variable")]
MEASURES = ("--inputs", "doctors,nurses", "--outputs", "outpatients,inpatients")
TEXTBOOK = [1, 1, 0.8827, 1, 0.7635, 0.8348, 0.9020, 0.7963, 0.9604, 0.8706, 0.9551, 0.9582]


def table(inputs, outputs):
    def columns(letter, rows):
        return {f"{letter}{at}": column for at, column in enumerate(np.transpose(rows).tolist())}

    names = [str(at) for at in range(len(inputs))]
    return Units.from_data({"names": names, "inputs": columns("x", inputs), "outputs": columns("y", outputs)})


def scores(result):
    return [unit.score for unit in result.units]


def test_the_twelve_hospitals(cli, write):
    ran = cli("efficiency", write(example("hospitals"), "h.csv"), *MEASURES, "--json", "--report", "h.html")
    units = ran.json["units"]
    assert [unit["score"] for unit in units] == pytest.approx(TEXTBOOK, abs=5e-5)
    assert [unit["name"] for unit in units] == list("ABCDEFGHIJKL")
    assert (set(units[2]["peers"]), ran.json["warnings"]) == ({"B", "D"}, [])


@pytest.mark.outside_data
@pytest.mark.parametrize("model", range(4))
def test_the_scores_of_charnes_cooper_and_rhodes(outside_data, model):
    units = read_units(outside_data / "charnes-1981.csv", inputs="x1,x2,x3,x4,x5", outputs=["y1", "y2", "y3"])
    expected = np.loadtxt(outside_data / "charnes-1981-scores.csv", delimiter=",", skiprows=1)[:, model + 1]
    found = efficiency(units, orientation=MODELS[model][0], returns=MODELS[model][1])
    assert scores(found) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("orientation", "returns"), MODELS)
@pytest.mark.parametrize("kind", ["ties and zeros", "sizes far apart"])
def test_against_one_plain_programme_for_each_unit(kind, orientation, returns):
    random = np.random.default_rng(3)
    if kind == "ties and zeros":
        figures = random.integers(0, 4, (25, 5)) + np.array([1.0, 0, 0, 1, 0])
    else:
        figures = 10 ** random.uniform(0, 5, (25, 1)) * random.uniform(1, 4, (25, 5))
    result = efficiency(table(figures[:, :3], figures[:, 3:]), orientation=orientation, returns=returns)
    moves = np.array([1, 1, 1, 0, 0]) == (orientation == "input")
    for own, unit in zip(figures, result.units, strict=True):
        scale = np.where(own > 0, own, 1) * [1, 1, 1, -1, -1]
        rows = np.column_stack([-own * moves / scale, (figures / scale).T])
        convex = {"A_eq": [[0] + [1] * 25], "b_eq": [1]} if returns == "variable" else {}
        best = linprog([1 if orientation == "input" else -1] + [0] * 25, rows, own * ~moves / scale, **convex)
        assert unit.score == pytest.approx(best.x[0], rel=1e-6)
        blend = sum(weight * figures[int(peer)] for peer, weight in unit.peers.items())
        assert list(unit.targets.values()) == pytest.approx(blend, rel=1e-6, abs=1e-9)
        assert all(result.units[int(peer)].efficient for peer in unit.peers)


@pytest.mark.parametrize(("orientation", "returns"), MODELS)
def test_huge_units_change_nothing(orientation, returns):
    figures = np.random.default_rng(5).uniform(1, 9, (20, 4))
    plain, huge = (
        efficiency(
            table(figures[:, :2] * [factor, 1], figures[:, 2:]), orientation=orientation, returns=returns
        )
        for factor in (1, 1e9)
    )
    assert scores(huge) == pytest.approx(scores(plain), rel=1e-9)


def test_zeros_and_weak_efficiency():
    result = efficiency(table([(2, 0), (4, 0), (2, 1)], [(1,), (1,), (1,)]))
    third = result.units[2]
    assert scores(result) == pytest.approx([1, 0.5, 1])
    assert [unit.efficient for unit in result.units] == [True, False, False]
    assert third.slacks == pytest.approx({"x0": 0, "x1": 1, "y0": 0})
    assert (third.peers, third.targets) == (
        pytest.approx({"0": 1}),
        pytest.approx({"x0": 2, "x1": 0, "y0": 1}),
    )
    assert "Too few units" in to_document(result).warnings[0]


def test_scale_efficiency_by_hand():
    units = efficiency(table([(2,), (4,), (10,), (8,)], [(1,), (4,), (6,), (5,)]), returns="variable").units
    assert [unit.score for unit in units] == pytest.approx([1, 1, 1, 7 / 8])
    assert [unit.scale_efficiency for unit in units] == pytest.approx([0.5, 1, 0.6, 5 / 7])
    assert [unit.size for unit in units] == ["too small", "best", "too large", "too large"]


@pytest.mark.parametrize(
    ("row", "parts"),
    [
        ("North,-1,2,3", ["'North'", "column 'beds'", "negative", "row 3"]),
        ("North,1,,3", ["'North'", "column 'staff'", "no figure"]),
        ("North,1,2,many", ["'North'", "column 'seen'", "not a number"]),
        ("North,0,0,3", ["'North'", "every input", "'beds', 'staff'"]),
        ("North,1,2,0", ["'North'", "every output", "'seen'"]),
        ("North,1e12,2,3", ["'North'", "column 'beds'"]),
    ],
)
def test_unusable_figures_name_the_unit_and_the_column(cli, write, row, parts):
    path = write(f"ward,beds,staff,seen\nSouth,1,2,3\n{row}\nWest,2,2,2\n", "wards.csv")
    ran = cli("efficiency", path, "--inputs", "beds,staff", "--outputs", "seen")
    assert ran.status == 2
    assert [part for part in parts if part not in ran.err] == []


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("id,a,b\n007,1,1\nNA,2,1\n", ("007", "NA")),
        ("ward,shift,a,b\nA,day,1,1\nA,night,2,1\n", ("A, day", "A, night")),
        ("a,b\n1,1\n2,1\n", ("row 2", "row 3")),
    ],
)
def test_units_are_told_apart(write, text, names):
    assert read_units(write(text, "t.csv"), inputs="a", outputs="b").names == names


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"names": ["A", "A"]}, "2 units are called 'A'"),
        ({"inputs": {"x": [1, 2], "z": [0, 0]}}, "'z' is zero for every unit"),
        ({"inputs": {"x": [1, float("nan")]}}, "'B' has no figure in column 'x'"),
        ({"inputs": {"x": [1, -2]}}, "'B' has a negative"),
        ({"inputs": {"x": [1]}}, "1 figures for 2 units"),
        ({"inputs": {"y": [1, 2]}}, "both an input and an output"),
    ],
)
def test_bad_tables_from_python(changes, message):
    with pytest.raises(InputError, match=message):
        Units.from_data({"names": ["A", "B"], "inputs": {"x": [1, 2]}, "outputs": {"y": [1, 1]}} | changes)


def test_an_unknown_choice_is_refused():
    with pytest.raises(InputError, match="Did you mean 'variable'"):
        efficiency(table([(1,)], [(1,)]), returns="varible")


def test_measures_that_would_reward_the_wrong_thing_are_queried(cli, write):
    table = write("ward,nurses,Deaths,Bed occupancy\nA,20,2,85%\nB,40,6,90%\n", "wards.csv")
    said = cli("efficiency", table, "--inputs", "nurses", "--outputs", "Deaths,Bed occupancy").err
    assert "more of 'Deaths' counts as better" in said
    assert "as 'Bed occupancy' seems to be" in said

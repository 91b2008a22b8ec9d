from tests.support import EXAMPLES


def test_the_starter_gives_the_contracted_json_and_a_report(cli, write, tmp_path):
    path = write(cli("example", "counters").out)
    ran = cli("counters", path, "--effort", "quick", "--json", "--report", "out.html")
    found = ran.json
    assert ran.status == 0
    assert [len(levels) for levels in found["levels"].values()] == [24] * 3
    assert found["staff_cost"] == sum(
        wage * sum(levels) for wage, levels in zip((16, 22, 38), found["levels"].values(), strict=True)
    )
    assert set(found["waiting_cost"]) == {"estimate", "low", "high"}
    assert found["staff_cost"] in [point["staff_cost"] for point in found["frontier"]]
    assert found["today"]["staff_cost"] == 10 * (2 * 16 + 6 * 22 + 3 * 38)
    assert "What more staff would buy" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_bad_weight_and_a_missing_cost_are_named(cli):
    ran = cli("counters", EXAMPLES / "counters-paper.yaml", "--weight", "2")
    assert (ran.status, "--weight" in ran.err) == (2, True)
    ran = cli("counters", EXAMPLES / "emergency.yaml")
    assert (ran.status, "waiting_cost_per_hour" in ran.err) == (2, True)


def test_shifts_that_miss_an_open_hour_exit_with_one(cli, write):
    department = {
        "open": "08:00-12:00",
        "arrivals": {"per_day": 20},
        "staff": {"clerk": {"cost_per_hour": 10}},
        "patients": {"all": {"pathway": [{"task": "pay", "by": "clerk", "time": "2 min"}]}},
        "waiting_cost_per_hour": 10,
        "shifts": {"fixed": ["08:00-11:00"]},
    }
    ran = cli("counters", write(department), "--effort", "quick")
    assert ran.status == 1
    assert "clerk below the minimum in 11:00-12:00" in ran.err


def test_an_export_of_quarter_hours_keeps_its_rush(cli, write):
    """Twenty come in the first quarter of an hour, to one clerk who takes exactly 3 minutes.

    The work of 4 minutes a minute leaves the mean patient some 23 minutes behind. Spread over the hour it
    would be about 7.
    """
    department = {
        "open": "08:00-09:00",
        "arrivals": {"per_day": 1},
        "staff": {"clerk": {"cost_per_hour": 10, "maximum": 1}},
        "patients": {"all": {"pathway": [{"task": "pay", "by": "clerk", "time": {"fixed": "3 min"}}]}},
        "waiting_cost_per_hour": 10,
    }
    rows = [
        f"2025-03-{day:02} 08:{minute:02},{0 if minute else 20}"
        for day in range(3, 10)
        for minute in (0, 15, 30, 45)
    ]
    given = "counters", write(department), "--arrivals", write("\n".join(["time,arrivals", *rows]), "in.csv")
    found = cli(*given, "--effort", "quick", "--json").json
    assert found["levels"]["clerk"] == [0] * 8 + [1] + [0] * 15
    assert 3 + 22 < found["stay"]["estimate"] < 3 + 24.5
    ran = cli(*given, "--every", "7")
    assert (ran.status, "--every" in ran.err) == (2, True)

import json
from types import SimpleNamespace

import pytest

from wardplan import Settings, compare, to_json
from wardplan.planners.compare import jobs, saved


@pytest.fixture
def simulated(monkeypatch):
    """The runs that were really simulated."""
    done, perform = [], jobs.Run.perform
    monkeypatch.setattr(jobs.Run, "perform", lambda job, settings: done.append(job) or perform(job, settings))
    return done


@pytest.fixture
def run(department, what_if, tmp_path):
    def run(arrivals=("+1%", "+2%"), save=tmp_path, weeks=8, **settings):
        scenarios = what_if(busier={"arrivals": list(arrivals)})
        return to_json(compare(department, scenarios, weeks=weeks, save=save, settings=Settings(**settings)))

    return run


def run_files(folder):
    return [path for path in folder.glob("*.json") if '"stay"' in path.read_text(encoding="utf-8")]


def test_a_stopped_run_resumes_to_the_same_answer(run, simulated, tmp_path):
    def stop_after_two(stage, done):
        if len(run_files(tmp_path)) == 2:
            raise KeyboardInterrupt

    many = [f"+{percent}%" for percent in range(1, 6)]
    with pytest.raises(KeyboardInterrupt):
        run(many, progress=stop_after_two)
    simulated.clear()
    resumed = run(many)
    assert len(simulated) == 4
    assert resumed == run(many, save=None)


@pytest.mark.parametrize(
    ("change", "again"),
    [({}, 0), ({"arrivals": ["+1%", "+3%"]}, 1), ({"seed": 2}, 3), ({"weeks": 9}, 3), ({"threads": 3}, 0)],
)
def test_only_what_has_changed_is_run_again(run, simulated, change, again):
    run()
    simulated.clear()
    run(**change)
    assert len(simulated) == again


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[: len(text) // 2],
        lambda text: "",
        lambda text: "[" * 100_000,
        lambda text: "[1]",
        lambda text: text.replace('"patients": ', '"patients": 1'),
        lambda text: json.dumps(json.loads(text) | {"format": 2}),
        lambda text: json.dumps(json.loads(text) | {"engine": "0.0.1 0123456789abcdef"}),
        lambda text: json.dumps(json.loads(text) | {"key": "0" * 40}),
    ],
)
def test_a_spoilt_or_foreign_file_is_not_believed(run, simulated, tmp_path, spoil):
    first = run()
    path = run_files(tmp_path)[0]
    path.write_text(spoil(path.read_text(encoding="utf-8")), encoding="utf-8")
    simulated.clear()
    assert run() == first
    assert len(simulated) == 1


def test_the_stored_format_stays_readable(tmp_path, monkeypatch):
    monkeypatch.setattr(saved, "engine", lambda: "0.1.0 0123456789abcdef")
    (tmp_path / "abc.json").write_text(
        '{"format": 1, "key": "abc", "engine": "0.1.0 0123456789abcdef",'
        ' "checksum": "a60d58dd7e98ef6c7bf664a50bd96a9b9fe95c61",'
        ' "result": {"warm_up_days": 2, "work_a_day": 168.0}}',
        encoding="utf-8",
    )
    assert saved.Saved(tmp_path).get("abc", jobs.Piloted) == jobs.Piloted(2, 168.0)


def test_a_plan_that_was_cut_short_is_not_saved(department, what_if, tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "staff", lambda *_, **__: SimpleNamespace(stopped=True))
    with pytest.raises(KeyboardInterrupt):
        compare(department, what_if(a={"plan": True}), save=tmp_path)
    assert not list(tmp_path.iterdir())


def test_discarding_leaves_other_files_alone(run, tmp_path):
    run()
    (tmp_path / "mine.json").write_text("{}", encoding="utf-8")
    saved.Saved(tmp_path).discard()
    assert [path.name for path in tmp_path.iterdir()] == ["mine.json"]

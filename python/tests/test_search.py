import json
import pickle
import signal
import sys
import threading
from datetime import timedelta

import numpy as np
import pytest

import legendre_pairs as lp

# This search takes hours, and finds its first classes within a second.
ENDLESS = 63


@pytest.mark.parametrize(
    ("length", "options", "arguments"),
    [
        (25, {}, "25"),
        (np.int64(15), {"reversal": False}, "15 --no-reversal"),
        (
            35,
            {"multiplier": [np.int8(29)], "double_check": True},
            "35 --multiplier 29 --double-check",
        ),
        (21, {"multiplier": 8, "multiplier_b": -8}, "21 --multiplier 8 --multiplier-b 13"),
        (115, {"multiplier": 91}, "115 --multiplier 91"),
        (25, {"balanced": True, "seed": 3, "threads": 1}, "25 --balanced"),
        (25, {"x": -6}, "25 --x 6"),
        (15, {"balanced": "threes", "memory": 64 << 20}, "15 --balanced=threes"),
        (85, {"multiplier": 69, "blocks": "12x1,15x2"}, "85 --multiplier 69 --blocks 12x1,15x2"),
        (34, {"kind": "golay", "twist": 13, "kernel": "portable"}, "34 --kind golay --twist 13"),
        (57, {"kind": "d-optimal", "symmetry": 7, "route": 2}, "57 --kind d-optimal --symmetry 7"),
        (
            14,
            {"kind": "quaternary", "symmetry": "a(-x),b*(x)"},
            "14 --kind quaternary --symmetry a(-x),b*(x)",
        ),
        ((5, 5), {"multiplier": np.array([[0, 1], [4, 4]])}, "5x5 --multiplier [[0,1],[4,4]]"),
        ("5x5", {"multiplier": [1, [[0, 1], [4, 4]]]}, "5x5 --multiplier [[0,1],[4,4]]"),
    ],
    ids=str,
)
def test_a_search_gives_what_the_command_prints(command, length, options, arguments):
    found = lp.find_all(length, **options)
    printed = json.loads(command("lp-find", *arguments.split(), "--all", "--json").stdout)
    assert [str(pair).split() for pair in found] == printed["pairs"]
    assert found.claim == printed["claim"]["text"]
    assert found.is_exhaustive
    assert found.array.shape == (len(found), 2, printed["claim"]["length"])
    assert all(np.array_equal(rows, pair) for rows, pair in zip(found.array, found, strict=True))


def test_given_compressions_are_read_from_a_file(command, tmp_path):
    file = tmp_path / "compressed.txt"
    command("lp-find", 35, "--multiplier", 29, "--save-compressed", file, check=True)
    assert list(lp.find_all(35, multiplier=29, compressed=file)) == list(
        lp.find_all(35, multiplier=29)
    )
    with pytest.warns(UserWarning, match="may lack compressions") as caught:
        lp.find_all(35, compressed=file)
    assert caught[0].filename == __file__


def test_a_first_pair_is_none_only_by_proof():
    assert lp.find(117).length == 117
    assert lp.find(65, multiplier=14) is None
    assert lp.find(22, kind="golay") is None
    with pytest.raises(lp.Unfinished, match="shard 0/2 alone"):
        lp.find(105, multiplier=[29, 76], shard=(0, 2))
    with pytest.raises(lp.Unfinished, match="unfinished: at least 0 classes"):
        lp.find(185, multiplier=26, time_limit=0.2)


@pytest.mark.parametrize(
    ("length", "options", "arguments"),
    [
        (84, {}, "84"),
        (-5, {}, "-5"),
        (10**30, {}, str(10**30)),
        (801, {}, "801"),
        (201, {}, "201"),
        (85, {"multiplier": 5}, "85 --multiplier 5"),
        (85, {"kind": "gollay"}, "85 --kind gollay"),
        (85, {"threads": 0}, "85 --threads 0"),
        (85, {"shard": (2, 2)}, "85 --shard 2/2"),
        (85, {"memory": "8"}, "85 --memory 8"),
        (85, {"time_limit": -1}, "85 --time-limit -1s"),
        (85, {"time_limit": float("nan")}, "85 --time-limit nans"),
        (85, {"multiplier_b": 4}, "85 --multiplier-b 4"),
        (85, {"symmetry": "a(x"}, "85 --symmetry a(x"),
    ],
    ids=str,
)
def test_bad_input_gets_the_message_of_the_command(command, length, options, arguments):
    with pytest.raises(ValueError, match=r"\w") as refusal:
        lp.find_all(length, **options)
    assert f"error: {refusal.value}\n" in command("lp-find", *arguments.split(), "--all").stderr


@pytest.mark.parametrize(
    ("length", "options", "message"),
    [
        (85.0, {}, "the length must be a whole number"),
        (None, {}, "the length must be a whole number"),
        (85, {"multiplier": 69.5}, "multiplier must be a whole number"),
        (85, {"multiplier": True}, "multiplier must be a whole number"),
        (85, {"multipliers": 69}, "no keyword 'multipliers'"),
        (85, {"reversal": "no"}, "reversal must be True or False"),
        (85, {"kind": 3}, "kind must be a string"),
        (85, {"run_dir": 3}, "run_dir must be a path"),
        (85, {"time_limit": [1]}, "time_limit must be seconds"),
    ],
    ids=str,
)
def test_a_wrong_type_names_its_keyword(length, options, message):
    with pytest.raises(TypeError, match=message):
        lp.find(length, **options)


def test_a_time_limit_raises_with_the_pairs_so_far():
    with pytest.raises(lp.Unfinished, match="no work was recorded") as stop:
        lp.find_all(ENDLESS, time_limit=timedelta(seconds=1))
    found = pickle.loads(pickle.dumps(stop.value)).found
    assert not found.is_exhaustive
    assert f"unfinished: at least {len(found)} class" in found.claim


def test_a_time_limit_that_is_too_short_for_any_work_says_so(tmp_path):
    with pytest.raises(lp.Unfinished, match="give a longer time_limit"):
        lp.find_all(169, multiplier=22, run_dir=tmp_path, time_limit=0.01)


def test_shards_merge_into_the_whole(tmp_path):
    first = lp.find_all(35, shard=(0, 2), run_dir=tmp_path)
    assert not first.is_exhaustive
    with pytest.raises(lp.Unfinished) as stop:
        lp.merge(tmp_path)
    assert list(stop.value.found) == list(first)
    lp.find_all(35, shard="1/2", run_dir=str(tmp_path))
    assert list(lp.merge(tmp_path)) == list(lp.find_all(35))
    with pytest.raises(ValueError, match="holds another search"):
        lp.find_all(33, run_dir=tmp_path)


class Screen:
    """Standard error, which calls a function once a line of progress shows some classes."""

    def __init__(self, on_classes=None):
        self.text, self.on_classes = "", on_classes

    def write(self, text):
        self.text += text
        if self.on_classes and text.startswith("\r[") and " 0 classes" not in text:
            on_classes, self.on_classes = self.on_classes, None
            on_classes()

    def flush(self):
        pass

    def isatty(self):
        return True


def test_ctrl_c_loses_nothing(monkeypatch, state_folder):
    # Another thread sends the signal, which it could not do if the search held the interpreter.
    interrupt = threading.Thread(target=signal.raise_signal, args=[signal.SIGINT]).start
    monkeypatch.setattr(sys, "stderr", screen := Screen(interrupt))
    with pytest.raises(lp.Interrupted, match="repeat the call with run_dir=") as stop:
        lp.find_all(ENDLESS, record_after=0.01)
    found = stop.value.found
    assert not isinstance(stop.value, Exception)
    assert found.run_dir.parent == state_folder
    assert screen.text.startswith(f"plan: length {ENDLESS}")
    assert "% done" in screen.text
    with pytest.raises(lp.Unfinished) as resumed:
        lp.find_all(ENDLESS, run_dir=found.run_dir, time_limit=0.5)
    assert set() < set(found) <= set(resumed.value.found)


def test_any_exception_carries_the_pairs_so_far(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Screen(sys.exit))
    with pytest.raises(SystemExit) as stop:
        lp.find_all(ENDLESS)
    assert len(stop.value.found) > 0


def test_a_finished_search_leaves_no_folder_and_prints_nothing(state_folder, capfd):
    found = lp.find_all(47, record_after=0.001, threads=1)
    assert "recording in" in found.log
    assert (len(found), found.run_dir, list(state_folder.iterdir())) == (3812, None, [])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("length", "kind"), [(21, "legendre"), (10, "quaternary"), ((3, 3), "legendre")]
)
def test_each_planned_search_runs_as_its_command(command, length, kind):
    searches = lp.plan(length, kind=kind)
    assert len(searches) > 3
    for search in searches:
        found = lp.find_all(search.length, **search.options)
        words = search.command.replace("'", "").split()
        assert f"claim: {found.claim}\n" in command(*words).stderr
        assert search.is_impossible == (search.seconds is None)
        assert not (search.is_impossible and found)


def test_a_plan_prints_as_the_screen():
    assert repr(lp.plan(115)).startswith("Length 115 is open: no pair is known.")


def test_a_count_gives_so_many_classes_and_claims_no_more():
    found = lp.find_all(35, count=7, seed=1)
    assert (len(found), found.is_exhaustive) == (7, False)
    assert "count reached: at least 7 classes" in found.claim
    assert lp.find_all(25, count=47).is_exhaustive
    with pytest.raises(TypeError, match="give count to find_all"):
        lp.find(35, count=7)

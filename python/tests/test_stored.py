"""What a release pickled opens whole. The files under `stored/` are never edited."""

import pathlib
import pickle

import pytest
import wmta


@pytest.mark.filterwarnings("ignore:.*no cascade")
def test_the_pickles_of_8865044_open():
    stored = pickle.loads((pathlib.Path(__file__).parent / "stored" / "8865044.pickle").read_bytes())
    sounds, unknown = stored["tuples"][0], stored["tuples"][-1]
    assert (sounds.symbols, sounds.weight) == ((("c", "a", "t"), ("K", "AE", "T")), 0.5)
    assert stored["machine"].tuples() == [sounds]
    assert unknown in wmta.compile("?:a").tuples()
    assert stored["rule"].apply("çat")[0].strings == ("çbt",)
    assert stored["grammar"].trace("a").derivations[0].stages[-1] == ("R", "b")
    trainer = wmta.Trainer(stored["coin"])
    trainer.update(stored["counts"])
    assert trainer.model().best()[0].weight == 0.75


@pytest.mark.filterwarnings("ignore:.*no cascade")
def test_the_pickles_of_0_2_0_open():
    pytest.importorskip("numpy")
    stored = pickle.loads((pathlib.Path(__file__).parent / "stored" / "0.2.0.pickle").read_bytes())
    assert stored["sounds"].apply("cat")[0].strings == ("K AE T",)
    assert stored["grammar"].machine().tuples()[0].strings == ("cat", "cats")
    assert stored["scores"].shape == (2, 2)
    assert wmta.best(stored["scores"])[0].strings == ("ab",)
    assert stored["model"].apply("a d")[0].strings == ("a <unk>",)
    paths = stored["fst"].paths()
    assert (paths.istring(), paths.ostring(), float(paths.weight())) == ("és", "es", 1.5)
    assert stored["named"].string(stored["named"].output_symbols()) == "chat"
    assert stored["table"].find("chat") == 2

"""Work that is spread over processes gives what one process does."""

import multiprocessing

import pytest
import wmta

EDITS = wmta.compile("[a:a::0.4 | a:b::0.2 | a:0::0.1 | 0:b::0.1]*", semiring="real").optimize()
ROWS = [it.strings for it in EDITS.sample(400, seed=1)]


def test_multiprocessing_looks_words_up():
    rule, words = wmta.compile("a -> b || _ .#."), ["banana", "cat", "ä"]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert pool.map(rule.apply, words) == rule.apply_all(words)


def counts_of(model, rows):
    return wmta.Trainer(model, rows).counts()


def test_dask_looks_words_up_and_trains():
    distributed = pytest.importorskip("dask.distributed")
    shards = [ROWS[start : start + 100] for start in range(0, len(ROWS), 100)]
    with distributed.Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        inputs = [[row[0] for row in shard] for shard in shards]
        outputs = client.gather(client.map(EDITS.apply_all, inputs, n=1))
        counts = sum(client.gather([client.submit(counts_of, EDITS, shard) for shard in shards]))
    assert [it for shard in outputs for it in shard] == EDITS.apply_all([row[0] for row in ROWS], n=1)
    spread, alone = wmta.Trainer(EDITS), wmta.Trainer(EDITS, ROWS)
    spread.update(counts)
    assert counts.log_likelihood == pytest.approx(alone.round(), rel=1e-12)
    assert spread.model().equivalent(alone.model(), tolerance=1e-12)
    assert not spread.model().equivalent(EDITS, tolerance=1e-3)

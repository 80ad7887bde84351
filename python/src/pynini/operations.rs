//! The methods of a transducer.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use wmta::compose::Filter;
use wmta::rewrite::Direction;
use wmta_pynini::{Ambiguity, ArcMap, ArcType, Calls, Push, Sampling, Side};

use super::states::{Arc, Paths, arc, transition};
use super::{Fst, OPERATION, arc_type, side, strings, work, work_unless};
use crate::errors::one_of;
use crate::file_path::FilePath;

fn inner(given: &[PyRef<'_, Fst>]) -> Vec<wmta_pynini::Fst> {
    given.iter().map(|fst| fst.0.clone()).collect()
}

fn filter(matches_epsilons: bool) -> Filter {
    if matches_epsilons { Filter::TwoWay } else { Filter::Sequence }
}

/// Defines the methods: those that are written out, those that make a transducer, those that tell something of
/// it, and those that edit it.
macro_rules! methods {
    (
        { $($written:tt)* }
        make { $($make:ident($own:ident $(, $given:ident: $kind:ty)*) = $made:expr;)* }
        tell { $($tell:ident($it:ident $(, $asked:ident: $type:ty)*) -> $answer:ty = $told:expr;)* }
        edit { $($edit:ident($draft:ident $(, $part:ident: $of:ty)*) -> $result:ty = $edited:expr;)* }
    ) => {
        #[pymethods]
        impl Fst {
            $($written)*
            $(fn $make(&self, py: Python<'_> $(, $given: $kind)*) -> PyResult<Self> {
                let $own = &self.0;
                work(py, OPERATION, || $made).map(Self)
            })*
            $(fn $tell(&self, py: Python<'_> $(, $asked: $type)*) -> PyResult<$answer> {
                let $it = &self.0;
                work_unless($it.is_built(), py, || $told)
            })*
            $(fn $edit(&mut self, py: Python<'_> $(, $part: $of)*) -> PyResult<$result> {
                let $draft = &mut self.0;
                work_unless($draft.is_own_draft(), py, || $edited)
            })*
        }
    };
}

methods! {
    {
        #[new]
        fn new(is_log: bool) -> Self {
            Self(wmta_pynini::Fst::new(arc_type(is_log)))
        }

        #[staticmethod]
        fn accep(string: &str, cost: f64, is_log: bool, tokens: &Bound<'_, PyAny>) -> PyResult<Self> {
            strings::accep(string, cost, is_log, tokens)
        }

        #[staticmethod]
        fn string_map(
            rows: Vec<(PyBackedStr, PyBackedStr, f64)>,
            is_log: bool,
            tokens: [Bound<'_, PyAny>; 2],
        ) -> PyResult<Self> {
            strings::string_map(&rows, is_log, &tokens)
        }

        #[staticmethod]
        fn string_file(path: FilePath, is_log: bool, tokens: [Bound<'_, PyAny>; 2]) -> PyResult<Self> {
            strings::string_file(&path, is_log, &tokens)
        }

        #[staticmethod]
        fn replace(
            py: Python<'_>,
            pairs: Vec<(u32, PyRef<'_, Self>)>,
            keeps: [bool; 2],
            returns: [u32; 2],
        ) -> PyResult<Self> {
            let pairs = Vec::from_iter(pairs.iter().map(|(label, fst)| (*label, fst.0.clone())));
            work(py, OPERATION, || wmta_pynini::Fst::replace(&pairs, Calls { keeps, returns })).map(Self)
        }

        #[staticmethod]
        fn plus(is_log: bool, a: f64, b: f64) -> f64 {
            arc_type(is_log).plus(a, b)
        }

        #[getter]
        fn is_log(&self) -> bool {
            self.0.arc_type() == ArcType::Log
        }

        fn copy(&self) -> Self {
            Self(self.0.clone())
        }

        fn union(&self, py: Python<'_>, others: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
            let (own, others) = (&self.0, inner(&others));
            let is_quick = own.is_term() && others.iter().all(|it| it.is_term());
            work_unless(is_quick, py, || own.union(&others)).map(Self)
        }

        fn concat(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
            let is_quick = self.0.is_term() && other.0.is_term();
            work_unless(is_quick, py, || self.0.concat(&other.0)).map(Self)
        }

        fn cdrewrite(
            &self,
            py: Python<'_>,
            others: [PyRef<'_, Self>; 3],
            direction: &str,
            is_optional: bool,
        ) -> PyResult<Self> {
            use Direction::{LeftToRight, RightToLeft, Simultaneous};
            let directions = [("ltr", LeftToRight), ("rtl", RightToLeft), ("sim", Simultaneous)];
            let others = others.map(|it| it.0.clone());
            let rule = || self.0.cdrewrite(&others, one_of("direction", direction, &directions)?, is_optional);
            work(py, OPERATION, rule).map(Self)
        }

        fn arcmap(&self, py: Python<'_>, name: &str, number: f64) -> PyResult<Self> {
            let maps = [
                ("scale", ArcMap::Scale(number)),
                ("quantize", ArcMap::Quantize(number)),
                ("plus", ArcMap::Plus(number)),
                ("times", ArcMap::Times(number)),
                ("to_log", ArcMap::Convert(ArcType::Log)),
                ("to_std", ArcMap::Convert(ArcType::Standard)),
                ("input_epsilon", ArcMap::Erase(Side::Input)),
                ("output_epsilon", ArcMap::Erase(Side::Output)),
                ("superfinal", ArcMap::Superfinal),
            ];
            work(py, OPERATION, || self.0.arcmap(one_of("map_type", name, &maps)?)).map(Self)
        }

        fn distances(&self, py: Python<'_>, to_ends: bool) -> PyResult<Vec<f64>> {
            work(py, OPERATION, || self.0.distances(to_ends))
        }

        fn total(&self, py: Python<'_>) -> PyResult<f64> {
            work(py, OPERATION, || self.0.total())
        }

        fn equivalent(&self, py: Python<'_>, other: &Self, delta: f64) -> PyResult<bool> {
            work(py, OPERATION, || self.0.equivalent(&other.0, delta))
        }
    }

    make {
        closure(it, least: usize, most: Option<usize>) = it.closure(least, most);
        cross(it, other: &Self) = it.cross(&other.0);
        compose(it, other: &Self, matches: bool, connect: bool) = it.compose(&other.0, filter(matches), connect);
        intersect(it, other: &Self, matches: bool, connect: bool) = it.intersect(&other.0, filter(matches), connect);
        difference(it, other: &Self) = it.difference(&other.0);
        project(it, is_output: bool) = it.project(side(is_output));
        invert(it) = it.invert();
        reverse(it) = it.reverse();
        relabel(it, pairs: [Vec<(u32, u32)>; 2]) = it.relabel(&pairs);
        arcsort(it, is_output: bool) = it.arcsort(side(is_output));
        merge_arcs(it, sums: bool) = it.merge_arcs(sums);
        topsort(it) = it.topsort();
        reweight(it, potentials: Vec<f64>, to_final: bool) = it.reweight(&potentials, to_final);
        optimize(it) = it.optimize();
        connect(it) = it.connect();
        rmepsilon(it) = it.rmepsilon();
        determinize(it, keeps_best: bool) = it.determinize(if keeps_best { Ambiguity::KeepBest } else { Ambiguity::Refuse });
        minimize(it) = it.minimize();
        disambiguate(it) = it.disambiguate();
        synchronize(it) = it.synchronize();
        push(it, weights: bool, labels: bool, to_final: bool, removes_total: bool) =
            it.push(Push { weights, labels, to_final, removes_total });
        prune(it, threshold: f64) = it.prune(threshold);
        shortest_paths(it, count: usize, unique: bool) = it.shortest_paths(count, unique);
        randgen(it, count: usize, max_length: usize, is_by_weight: bool, seed: u64) =
            it.randgen(Sampling { count, max_length, is_by_weight, seed });
    }

    tell {
        state_count(it) -> usize = it.state_count();
        start(it) -> Option<u32> = it.start();
        final_cost(it, state: u32) -> f64 = it.final_cost(state);
        arc_count(it, state: u32) -> usize = it.arc_count(state);
        arcs(it, state: u32) -> Vec<Arc> = it.arcs(state).map(|arcs| arcs.into_iter().map(arc).collect());
        labels(it, is_output: bool) -> Vec<u32> = it.labels(side(is_output));
        string(it) -> Vec<u32> = it.string();
        paths(it) -> Paths = it.paths().map(Paths);
        is_acceptor(it) -> bool = it.is_acceptor();
        properties(it) -> u64 = it.properties();
        equal(it, other: &Self, delta: f64) -> bool = it.equal(&other.0, delta);
        isomorphic(it, other: &Self, delta: f64) -> bool = it.isomorphic(&other.0, delta);
    }

    edit {
        add_states(it, count: usize) -> u32 = it.add_states(count);
        set_start(it, state: Option<u32>) -> () = it.set_start(state);
        set_final(it, state: u32, cost: f64) -> () = it.set_final(state, cost);
        set_arc(it, state: u32, place: Option<usize>, given: Arc) -> () = it.set_arc(state, place, transition(given));
        delete_arcs(it, state: u32, count: usize) -> () = it.delete_arcs(state, count);
        delete_states(it, states: Vec<u32>) -> () = it.delete_states(&states);
    }
}

//! Taking an arc's labels, its weight or both as one label, and back.

use rustc_hash::FxHashMap;
use wmta_core::Result;

use crate::draft::Transition;
use crate::fst::{Fst, invalid};
use crate::map::ArcMap;

/// Numbers what it encodes as it comes, from 1, so that several transducers can share the labels.
#[derive(Debug, Default)]
pub struct Encoder {
    has_labels: bool,
    has_weights: bool,
    /// Labels, and the bits of a cost.
    keys: Vec<([u32; 2], u64)>,
    codes: FxHashMap<([u32; 2], u64), u32>,
}

impl Encoder {
    /// One that encodes the labels, the weights, or both.
    pub fn new(has_labels: bool, has_weights: bool) -> Self {
        Self { has_labels, has_weights, ..Self::default() }
    }

    /// An arc with its code.
    pub fn encode_arc(&mut self, Transition { labels, cost, target }: Transition) -> Transition {
        let (inside, cost) = if self.has_weights { (cost, 0.0) } else { (0.0, cost) };
        let key = ([labels[0], if self.has_labels { labels[1] } else { 0 }], inside.to_bits());
        let code = *self.codes.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() as u32
        });
        Transition { labels: [code, if self.has_labels { code } else { labels[1] }], cost, target }
    }

    /// A transducer with such arcs. If weights are encoded, the final ones go onto arcs first.
    pub fn encode(&mut self, fst: &Fst) -> Result<Fst> {
        let fst = if self.has_weights { fst.arcmap(ArcMap::Superfinal)? } else { fst.clone() };
        fst.edited(|draft| {
            let arcs = draft.states.iter_mut().flat_map(|state| &mut state.arcs);
            arcs.for_each(|arc| *arc = self.encode_arc(*arc));
            Ok(())
        })
    }

    /// The transducer that one stands for.
    pub fn decode(&self, fst: &Fst) -> Result<Fst> {
        fst.edited(|draft| {
            let arcs = draft.states.iter_mut().flat_map(|state| &mut state.arcs);
            for arc in arcs.filter(|arc| arc.labels[0] != 0) {
                let Some(&([input, output], bits)) = self.keys.get(arc.labels[0] as usize - 1)
                else {
                    return invalid(format!(
                        "this mapper has not made the label {}",
                        arc.labels[0]
                    ));
                };
                arc.labels = [input, if self.has_labels { output } else { arc.labels[1] }];
                arc.cost += f64::from_bits(bits);
            }
            Ok(())
        })
    }
}

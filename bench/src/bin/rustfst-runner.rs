//! rustfst in a race.

use std::path::Path;

use anyhow::{Result, bail};
use rustfst::algorithms::compose::{ComposeConfig, compose, compose_with_config};
use rustfst::algorithms::determinize::determinize;
use rustfst::fst_properties::FstProperties;
use rustfst::prelude::*;
use rustfst::semirings::{SerializableSemiring, WeaklyDivisibleSemiring, WeightQuantize};
use wmta_bench::{Runner, has_log_weights, serve};

trait Weight:
    SerializableSemiring<ReverseWeight = Self> + WeaklyDivisibleSemiring + WeightQuantize
{
}

impl Weight for TropicalWeight {}
impl Weight for LogWeight {}

struct Rustfst<W: Weight> {
    work: String,
    machines: Vec<VectorFst<W>>,
    inputs: Vec<Vec<usize>>,
}

impl<W: Weight> Runner for Rustfst<W> {
    type Output = VectorFst<W>;

    fn load(work: &str, files: &[String], inputs: Vec<Vec<usize>>) -> Result<Self> {
        let machines = files.iter().map(VectorFst::read);
        Ok(Self { work: work.into(), machines: machines.collect::<Result<_>>()?, inputs })
    }

    fn ways(&self) -> &'static str {
        match self.inputs[0].len() {
            3 => "left left-sorted right right-sorted",
            _ => "eager",
        }
    }

    fn prepare(&mut self, way: &str) {
        let [_, middle, _] = self.inputs[0][..] else { return };
        let middle = &mut self.machines[middle];
        let is_sorted = |order| middle.properties().contains(order);
        if way.starts_with("left") && !is_sorted(FstProperties::I_LABEL_SORTED) {
            tr_sort(middle, ILabelCompare {});
        } else if way.starts_with("right") && !is_sorted(FstProperties::O_LABEL_SORTED) {
            tr_sort(middle, OLabelCompare {});
        }
    }

    fn run(&self, way: &str, input: usize) -> Result<VectorFst<W>> {
        let operands: Vec<_> = self.inputs[input].iter().map(|&at| &self.machines[at]).collect();
        match (&*self.work, &operands[..]) {
            ("compose", [left, right]) => trimmed(left, right),
            ("compose", [first, middle, last]) => three_way(way, first, middle, last),
            ("optimize", [list]) => {
                let mut result: VectorFst<W> = determinize(*list)?;
                minimize(&mut result)?;
                Ok(result)
            }
            (work, _) => bail!("unknown work {work}"),
        }
    }

    fn save(output: VectorFst<W>, path: &Path) -> Result<()> {
        output.write(path)
    }
}

/// There is no lazy way: rustfst 1.3 fails when a lazy composition is the operand of another.
fn three_way<W: Weight>(
    way: &str,
    first: &VectorFst<W>,
    middle: &VectorFst<W>,
    last: &VectorFst<W>,
) -> Result<VectorFst<W>> {
    if way.starts_with("left") {
        let mut inner = untrimmed(first, middle)?;
        if way.ends_with("sorted") {
            tr_sort(&mut inner, OLabelCompare {});
        }
        trimmed(&inner, last)
    } else {
        let mut inner = untrimmed(middle, last)?;
        if way.ends_with("sorted") {
            tr_sort(&mut inner, ILabelCompare {});
        }
        trimmed(first, &inner)
    }
}

fn trimmed<W: Weight>(left: &VectorFst<W>, right: &VectorFst<W>) -> Result<VectorFst<W>> {
    compose::<W, VectorFst<W>, VectorFst<W>, _, _, _>(left, right)
}

fn untrimmed<W: Weight>(left: &VectorFst<W>, right: &VectorFst<W>) -> Result<VectorFst<W>> {
    let config = ComposeConfig { connect: false, ..ComposeConfig::default() };
    compose_with_config::<W, VectorFst<W>, VectorFst<W>, _, _, _>(left, right, config)
}

fn main() -> Result<()> {
    if has_log_weights()? {
        serve::<Rustfst<LogWeight>>()
    } else {
        serve::<Rustfst<TropicalWeight>>()
    }
}

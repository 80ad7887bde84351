use rustc_hash::FxHashMap;
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

/// The symbols of each tape, numbered from 1 in the order of their names.
pub(super) struct Spelling {
    names: Vec<Vec<String>>,
    /// For each tape, the number of each label other than ε.
    pub numbers: Vec<FxHashMap<Label, Label>>,
}

impl Spelling {
    pub fn of<W: Semiring>(machine: &Wmta<W>) -> Self {
        let tape = |tape: usize| {
            let name = |&label: &Label| (machine.alphabets()[tape].name(label).into(), label);
            Self::of_tape(machine.labels_on(tape).iter().map(name).collect())
        };
        let (names, numbers) = (0..machine.tapes()).map(tape).unzip();
        Self { names, numbers }
    }

    fn of_tape(mut symbols: Vec<(String, Label)>) -> (Vec<String>, FxHashMap<Label, Label>) {
        symbols.sort_unstable();
        let numbered = symbols.into_iter().zip((1..).map(Label::new));
        numbered.map(|((name, label), number)| (name, (label, number))).unzip()
    }

    pub fn names(&self, strings: &[impl AsRef<[Label]>]) -> Vec<Vec<String>> {
        let string = |(string, names): (&[Label], &Vec<String>)| {
            string.iter().map(|number| names[number.id() as usize - 1].clone()).collect()
        };
        strings.iter().map(AsRef::as_ref).zip(&self.names).map(string).collect()
    }
}

//! The join against its definition, for random patterns of one to five operands.

mod relations;
mod searches;
mod work;

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::join::Join;
use wmta_core::semiring::Commutative;
use wmta_core::{Builder, Wmta};

use crate::oracle::{Relation, Strings};
use crate::random::{Weight, below};

const LETTERS: [&str; 2] = ["a", "b"];

/// A pattern, with no machines yet.
#[derive(Clone, Debug)]
pub struct Shape {
    /// The name of each tape of each operand. Names count from 0, in order of first appearance.
    pub operands: Vec<Vec<usize>>,
    pub kept: Vec<usize>,
    pub fixed: Vec<usize>,
}

impl Shape {
    pub fn random(random: &mut Gen, most_operands: usize, most_tapes: usize) -> Self {
        let (mut names, shares) = (0, 4 + below(random, 6));
        let mut operands = vec![Vec::new(); 1 + below(random, most_operands)];
        for own in &mut operands {
            for _ in 0..=below(random, most_tapes).max(below(random, most_tapes)) {
                let old = (names > 0 && below(random, 10) < shares).then(|| below(random, names));
                let name =
                    old.filter(|old| !own.contains(old) || below(random, 4) == 0).unwrap_or(names);
                names = names.max(name + 1);
                own.push(name);
            }
        }
        let kept = match below(random, 3) {
            0 => (0..names).collect(),
            _ => (0..=below(random, 3)).map(|_| below(random, names)).collect(),
        };
        let one_in = [2, 5, 1000][below(random, 3)];
        Self { operands, kept, fixed: (0..names).filter(|_| below(random, one_in) == 0).collect() }
    }

    pub fn names(&self) -> usize {
        self.operands.iter().flatten().max().unwrap() + 1
    }

    /// The join in which each fixed name has its string among `values`.
    pub fn join<W: Commutative>(&self, machines: &[Wmta<W>], values: &Strings) -> Join<W> {
        let list =
            |names: &Vec<usize>| names.iter().map(|name| format!("n{name} ")).collect::<String>();
        let lists: Vec<String> = self.operands.iter().map(list).collect();
        let pattern = format!("{} -> {}", lists.join(","), list(&self.kept)).parse().unwrap();
        let join = Join::new(&pattern, &machines.iter().collect::<Vec<_>>()).unwrap();
        self.fixed
            .iter()
            .fold(join, |join, &name| join.given(&format!("n{name}"), &values[name]).unwrap())
    }

    /// The definition, with every name kept: each choice of a tuple of each operand that gives each
    /// name one string.
    pub fn assignments<W: Weight>(
        &self,
        relations: &[Relation<W>],
        values: Option<&Strings>,
    ) -> Relation<W> {
        let given =
            |name| values.filter(|_| self.fixed.contains(&name)).map(|values| values[name].clone());
        let mut rows: Vec<(Vec<Option<Vec<String>>>, W)> =
            vec![((0..self.names()).map(given).collect(), W::one())];
        for (names, relation) in self.operands.iter().zip(relations) {
            let mut longer = Vec::new();
            for ((row, weight), (strings, &own)) in
                rows.iter().flat_map(|row| relation.0.iter().map(move |it| (row, it)))
            {
                let agrees = |(&name, string): (&usize, _)| {
                    row[name].as_ref().is_none_or(|had| had == string)
                };
                if names.iter().zip(strings).all(agrees) {
                    let mut row = row.clone();
                    if names
                        .iter()
                        .zip(strings)
                        .all(|(&name, it)| row[name].get_or_insert_with(|| it.clone()) == it)
                    {
                        longer.push((row, *weight * own));
                    }
                }
            }
            rows = longer;
        }
        rows.into_iter()
            .map(|(row, weight)| (row.into_iter().flatten().collect(), weight))
            .collect()
    }

    fn tapes_of(&self, name: usize) -> usize {
        self.operands.iter().flatten().filter(|&&own| own == name).count()
    }

    /// Whether symbols have met on every shared name, in some assignment.
    pub fn meets_everywhere<W>(&self, assignments: &Relation<W>) -> bool {
        let meets = |name: usize| assignments.0.keys().any(|strings| !strings[name].is_empty());
        !assignments.0.is_empty()
            && (0..self.names()).all(|name| self.tapes_of(name) == 1 || meets(name))
    }

    /// Whether a name that is not fixed lies on a cycle: two of its tapes are connected without it.
    pub fn is_on_cycle(&self, name: usize) -> bool {
        let owners: Vec<usize> = (0..self.operands.len())
            .flat_map(|operand| {
                self.operands[operand].iter().filter(|&&own| own == name).map(move |_| operand)
            })
            .collect();
        let reached_from = |start: usize| {
            let mut reached = vec![start];
            for _ in &self.operands {
                let is_link = |other: &usize| *other != name && !self.fixed.contains(other);
                let links: Vec<usize> = reached
                    .iter()
                    .flat_map(|&at| self.operands[at].clone())
                    .filter(is_link)
                    .collect();
                reached = (0..self.operands.len())
                    .filter(|&at| {
                        at == start || self.operands[at].iter().any(|own| links.contains(own))
                    })
                    .collect();
            }
            reached
        };
        !self.fixed.contains(&name)
            && (0..owners.len())
                .any(|at| owners[..at].iter().any(|other| reached_from(owners[at]).contains(other)))
    }
}

/// A pattern and its machines. Each has paths for a few planted assignments, cut into arcs in its own
/// way, so that the join is seldom empty; and random arcs besides.
#[derive(Clone, Debug)]
pub struct Case {
    pub shape: Shape,
    /// The first planted assignment, which gives the fixed names their strings.
    pub values: Strings,
    machines: Vec<Draft>,
}

#[derive(Clone, Debug)]
struct Draft {
    states: usize,
    /// The arcs lead from a lower to a higher state, unless they are turned back.
    arcs: Vec<([usize; 2], Vec<&'static str>, u8)>,
    planted_arcs: usize,
    finals: Vec<usize>,
    has_cycles: bool,
    /// Whether its table has the symbols in the other order.
    is_reversed: bool,
}

impl Draft {
    fn random(random: &mut Gen, rows: &[Vec<&Vec<String>>]) -> Self {
        let (mut arcs, mut finals, mut states) = (Vec::new(), Vec::new(), 1);
        for row in rows {
            let (mut read, mut state) = (vec![0; row.len()], 0);
            while read.iter().zip(row).any(|(&read, string)| read < string.len()) {
                let mut label = |(read, string): (&mut usize, &&Vec<String>)| {
                    let symbol = string.get(*read).filter(|_| below(random, 3) > 0);
                    *read += usize::from(symbol.is_some());
                    symbol.map_or("", |symbol| LETTERS[usize::from(symbol == LETTERS[1])])
                };
                let labels = read.iter_mut().zip(row).map(&mut label).collect();
                arcs.push(([state, states], labels, below(random, 4) as u8));
                (state, states) = (states, states + 1);
            }
            finals.push(state);
        }
        let (planted_arcs, has_cycles) = (arcs.len(), below(random, 3) > 0);
        for _ in 0..below(random, 4) {
            let labels: Vec<&str> =
                rows[0].iter().map(|_| ["", "a", "b"][below(random, 3)]).collect();
            arcs.push((
                [below(random, states), below(random, states)],
                labels,
                below(random, 4) as u8,
            ));
        }
        Self {
            states,
            arcs,
            planted_arcs,
            finals,
            has_cycles,
            is_reversed: bool::arbitrary(random),
        }
    }

    fn build<W: Weight>(&self, tapes: usize, may_have_cycles: bool, weigh: fn(u8) -> W) -> Wmta<W> {
        let symbols = if self.is_reversed { ["b", "a"] } else { LETTERS };
        let mut builder =
            Builder::with_alphabets(vec![
                symbols.iter().collect::<wmta_core::SymbolTable>().into();
                tapes
            ]);
        let states: Vec<_> = (0..self.states).map(|_| builder.add_state()).collect();
        builder.set_initial(states[0], W::small(1));
        self.finals
            .iter()
            .for_each(|&state| builder.set_final(states[state], W::small(state as u8 % 4)));
        for ([from, to], labels, weight) in &self.arcs {
            let may_lead_back =
                may_have_cycles && self.has_cycles && labels.iter().any(|it| !it.is_empty());
            if from < to || may_lead_back {
                builder.add_arc(states[*from], states[*to], labels, weigh(*weight));
            }
        }
        builder.build().unwrap()
    }
}

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Self {
        let shape = Shape::random(random, 5, 3);
        let string = |random: &mut Gen| {
            (0..[0, 1, 1, 1, 1, 2, 2, 2][below(random, 8)])
                .map(|_| LETTERS[below(random, 2)].to_string())
                .collect()
        };
        let planted: Vec<Strings> =
            (0..2).map(|_| (0..shape.names()).map(|_| string(random)).collect()).collect();
        let draft = |names: &Vec<usize>| {
            let row = |values| names.iter().map(|&name| &(values as &Strings)[name]).collect();
            Draft::random(random, &planted.iter().map(row).collect::<Vec<_>>())
        };
        Self {
            machines: shape.operands.iter().map(draft).collect(),
            values: planted[0].clone(),
            shape,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        let with_random_arcs = (0..self.machines.len())
            .filter(|&at| self.machines[at].arcs.len() > self.machines[at].planted_arcs);
        Box::new(with_random_arcs.collect::<Vec<_>>().into_iter().map(move |at| {
            let mut smaller = whole.clone();
            smaller.machines[at].arcs.pop();
            smaller
        }))
    }
}

impl Case {
    pub fn acyclic<W: Weight>(&self) -> Vec<Wmta<W>> {
        self.machines(false, W::small)
    }

    /// Every cycle reads a symbol.
    pub fn machines<W: Weight>(&self, may_have_cycles: bool, weigh: fn(u8) -> W) -> Vec<Wmta<W>> {
        let build = |(draft, names): (&Draft, &Vec<usize>)| {
            draft.build(names.len(), may_have_cycles, weigh)
        };
        self.machines.iter().zip(&self.shape.operands).map(build).collect()
    }
}

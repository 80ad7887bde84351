use wmta_algorithms::compose::{Cache, Composer, Filter, Matcher, StateTable, Strategy, Workspace};
use wmta_core::semiring::{Commutative, Natural};
use wmta_core::{Alphabet, ArcList, Automaton, Label, Result, StateId, Wmta};
use wmta_testing::{
    RandomWeight, Relation, Sketch, Strings, check_nontrivial, relation, relation_up_to,
};

use crate::fixtures::in_every_semiring;

const STRATEGIES: [Strategy; 4] =
    [Strategy::Combined, Strategy::Lateral, Strategy::Central, Strategy::Pairwise];
const FILTERS: [Filter; 4] =
    [Filter::Sequence, Filter::Symmetric, Filter::TwoWay, Filter::TwoWayMirrored];

/// States with more arcs than are scanned, and rows long enough for directories of their own.
type Wide = Sketch<3, 90, 4>;

fn every_strategy_and_filter() -> impl Iterator<Item = Composer> {
    STRATEGIES.into_iter().flat_map(|strategy| {
        FILTERS.map(|filter| Composer::new().strategy(strategy).filter(filter))
    })
}

fn by_definition<W: RandomWeight>(operands: &[&Wmta<W>]) -> Relation<W> {
    let composed =
        operands.iter().map(relation).reduce(|left, right| left.compose(&right)).unwrap();
    if operands.iter().all(|operand| operand.tapes() == 1) {
        composed.project(&[0])
    } else {
        composed
    }
}

pub fn all_agree<W: RandomWeight + Commutative>(
    machines: &[Wmta<W>],
    composers: impl Iterator<Item = Composer>,
) -> bool {
    let operands: Vec<_> = machines.iter().collect();
    let expected = by_definition(&operands);
    for composer in composers {
        assert_eq!(relation(&composer.compose(&operands).unwrap()), expected, "{composer:?}");
    }
    !expected.is_empty()
}

/// Random operands seldom agree on a symbol at every join, so each gets an arc that its neighbours can meet.
pub fn meeting(sketches: &[Sketch<3, 6>], letters: u8) -> Vec<Sketch<3, 6>> {
    let letter = |join: usize| letters >> join & 1 == 1;
    sketches
        .iter()
        .zip(0..)
        .map(|(sketch, at)| sketch.reading([letter(at), letter(at + 1)]))
        .collect()
}

/// Tells whether a tuple besides the planted one had symbols on every join.
fn transducers_agree<W: RandomWeight + Commutative>(
    sketches: &[Sketch<3, 6>],
    letters: u8,
) -> bool {
    let machines: Vec<Wmta<W>> =
        meeting(sketches, letters).iter().map(|sketch| sketch.acyclic(2)).collect();
    all_agree(&machines, every_strategy_and_filter());
    let chain = machines.iter().map(relation).reduce(|left, right| left.chain(&right)).unwrap();
    let meets = |strings: &&Strings| strings[1..machines.len()].iter().all(|it| !it.is_empty());
    chain.keys().filter(meets).count() > 1
}

#[test]
fn every_strategy_and_filter_agrees_with_the_definition_for_2_to_6_operands() {
    fn holds<const N: usize>((sketches, letters): ([Sketch<3, 6>; N], u8)) -> bool {
        in_every_semiring!(transducers_agree(&sketches, letters))
    }
    check_nontrivial(150, holds::<2>);
    check_nontrivial(150, holds::<3>);
    check_nontrivial(80, holds::<4>);
    check_nontrivial(40, holds::<5>);
    check_nontrivial(25, holds::<6>);
}

#[test]
fn operands_may_have_any_number_of_tapes() {
    check_nontrivial(300, |(sketches, count): ([Sketch; 4], u8)| {
        let machines: Vec<Wmta<Natural>> = sketches[..2 + count as usize % 3]
            .iter()
            .map(|sketch| sketch.acyclic(sketch.tapes))
            .collect();
        all_agree(&machines, every_strategy_and_filter())
    });
}

/// Four operands, each wide or narrow and of one tape or two, of which `shape` picks 2 to 4.
fn mixed_widths(wide: &[Wide; 4], narrow: &[Sketch<3, 6, 4>; 4], shape: u8) -> Vec<Wmta<Natural>> {
    let machine = |at: usize| {
        let tapes = 2.min(wide[at].tapes);
        if narrow[at].tapes > 2 { wide[at].acyclic(tapes) } else { narrow[at].acyclic(tapes) }
    };
    (0..2 + shape as usize % 3).map(machine).collect()
}

#[test]
fn matchers_and_state_tables_change_nothing() {
    check_nontrivial(150, |(wide, narrow, shape): ([Wide; 4], [Sketch<3, 6, 4>; 4], u8)| {
        let tables = [StateTable::Dense, StateTable::Packed, StateTable::Tuples]
            .map(|table| Composer::new().state_table(table));
        let strategies = STRATEGIES.map(|strategy| Composer::new().strategy(strategy));
        let scanning = strategies.clone().map(|composer| composer.matcher(Matcher::Scan));
        all_agree(
            &mixed_widths(&wide, &narrow, shape),
            tables.into_iter().chain(strategies).chain(scanning),
        )
    });
}

#[test]
fn kept_tapes_agree_with_the_definition_on_cyclic_machines() {
    const LENGTH: usize = 3;
    check_nontrivial(120, |(sketches, count): ([Sketch<3, 6>; 4], u8)| {
        let machines: Vec<Wmta<Natural>> = sketches[..2 + count as usize % 3]
            .iter()
            .map(|sketch| sketch.cyclic(sketch.tapes.min(2)))
            .collect();
        let expected = machines
            .iter()
            .map(|machine| relation_up_to(machine, LENGTH))
            .reduce(|left, right| left.chain(&right))
            .unwrap();
        for composer in STRATEGIES
            .into_iter()
            .zip(FILTERS.into_iter().cycle().skip(count.into()))
            .map(|(s, f)| Composer::new().strategy(s).filter(f))
        {
            let kept =
                composer.keep_tapes(true).compose(&machines.iter().collect::<Vec<_>>()).unwrap();
            assert_eq!(relation_up_to(&kept, LENGTH), expected);
        }
        !expected.is_empty()
    });
}

#[test]
fn a_lazy_composition_is_the_eager_one_untrimmed() {
    check_nontrivial(100, |sketches: [Sketch; 3]| {
        let machines = sketches.map(|sketch| sketch.acyclic::<Natural>(sketch.tapes));
        let (operands, expected) = (machines.each_ref(), by_definition(&machines.each_ref()));
        for (composer, cache) in every_strategy_and_filter()
            .zip([Cache::Arcs, Cache::Nothing, Cache::Arcs].into_iter().cycle())
        {
            let lazy = composer.clone().cache(cache).lazy(&operands).unwrap();
            assert_eq!(relation(&lazy), expected);
            assert_eq!(lazy.work().states.min(1), 1);
            assert!(
                lazy.work().states
                    <= composer.trim(false).compose_counting(&operands).unwrap().1.states
            );
        }
        !expected.is_empty()
    });
}

/// A machine that does not admit to being stored, and may or may not offer search.
struct Hidden<'a>(&'a Wmta<Natural>, bool);

impl Automaton for Hidden<'_> {
    type Weight = Natural;

    fn alphabets(&self) -> &[Alphabet] {
        self.0.alphabets()
    }
    fn list_initial(&self) -> Result<Vec<(StateId, Natural)>> {
        self.0.list_initial()
    }
    fn weigh_final(&self, state: StateId) -> Result<Natural> {
        self.0.weigh_final(state)
    }
    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<Natural>) -> Result<()> {
        self.0.list_arcs(state, arcs)
    }
    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<Natural>,
    ) -> Result<()> {
        self.0.list_arcs_with(state, wanted, arcs)
    }
    fn searchable_width(&self, state: StateId) -> Option<usize> {
        self.0.searchable_width(state).filter(|_| self.1)
    }
}

type Operand<'a> = dyn Automaton<Weight = Natural> + 'a;

#[test]
fn any_automaton_can_be_an_operand() {
    check_nontrivial(
        150,
        |(wide, narrow, shape, kinds): ([Wide; 4], [Sketch<3, 6, 4>; 4], u8, [u8; 4])| {
            let machines = mixed_widths(&wide, &narrow, shape);
            let disguise = |(machine, kind): (_, u8)| -> Box<Operand<'_>> {
                if kind % 4 == 1 {
                    Box::new(machine)
                } else {
                    Box::new(Hidden(machine, kind % 4 != 2))
                }
            };
            let disguised: Vec<_> = machines.iter().zip(kinds).map(disguise).collect();
            let expected = by_definition(&machines.iter().collect::<Vec<_>>());
            for (filter, strategy) in
                FILTERS.into_iter().zip(STRATEGIES.into_iter().cycle().skip(kinds[0].into()))
            {
                let composed = Composer::new()
                    .filter(filter)
                    .strategy(strategy)
                    .compose(&disguised.iter().collect::<Vec<_>>());
                assert_eq!(relation(&composed.unwrap()), expected);
            }
            !expected.is_empty()
        },
    );
}

#[test]
fn composition_is_associative_through_a_lazy_operand() {
    check_nontrivial(200, |sketches: [Sketch; 3]| {
        let [a, b, c] = sketches.map(|sketch| sketch.acyclic::<Natural>(2));
        let right = Composer::new().lazy(&[&b, &c]).unwrap();
        let expected = by_definition(&[&a, &b, &c]);
        assert_eq!(
            relation(&Composer::new().compose::<Operand<'_>>(&[&a, &right]).unwrap()),
            expected
        );
        !expected.is_empty()
    });
}

#[test]
fn a_workspace_changes_nothing_whatever_it_held_before() {
    check_nontrivial(100, |(wide, narrow, shapes): ([Wide; 4], [Sketch<3, 6, 4>; 4], [u8; 4])| {
        let mut workspace = Workspace::new();
        shapes.into_iter().zip(STRATEGIES).fold(false, |is_telling, (shape, strategy)| {
            let machines = mixed_widths(&wide, &narrow, shape);
            let operands: Vec<_> = machines.iter().collect();
            let composer = Composer::new().strategy(strategy).keep_tapes(shape % 2 == 0);
            let (plain, reused) = (
                composer.compose(&operands).unwrap(),
                composer.compose_in(&mut workspace, &operands).unwrap(),
            );
            assert_eq!(reused.to_string(), plain.to_string());
            workspace.recycle(reused);
            is_telling || plain.arc_count() > 0
        })
    });
}

#[test]
fn a_workspace_serves_large_products_of_different_sizes_in_turn() {
    let mut workspace = Workspace::new();
    for length in [300, 40, 900, 200, 900] {
        let ladder =
            |length| wmta_datasets::synthetic::epsilon_chain(length, length as u64).unwrap();
        let operands = [&ladder(length), &ladder(length.min(70))];
        let composer = Composer::new().trim(false);
        let reused = composer.compose_in(&mut workspace, &operands).unwrap();
        assert!(reused.arc_list() == composer.compose(&operands).unwrap().arc_list());
        workspace.recycle(reused);
    }
}

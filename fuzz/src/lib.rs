//! What the fuzz targets share: whatever a reader accepts is put to use.

use std::sync::Once;

use wmta::decide::Property;
use wmta::formats::{Format, ReadOptions, SemiringName};
use wmta::runtime::{
    Answer, ApplyOptions, AutoIntersectOptions, BestOptions, ComposeOptions, CrossMethod,
    IntersectOptions, JoinOptions, SampleOptions, SequentialOptions, Style, TestOptions, Training,
};
use wmta::{Context, Equivalence, Limits, Machine, Operation};

/// Small, so that each input is soon done.
pub fn limits() -> Limits {
    Limits::default().max_states(300).max_arcs(2000)
}

/// A context with those limits.
pub fn context() -> Context {
    Context::new().limits(limits())
}

/// Reads a machine, and uses it.
pub fn read(mut bytes: &[u8], options: &ReadOptions) {
    if let Ok(machine) = Machine::read(&mut bytes, "input", options, &mut context()) {
        exercise(&machine);
    }
}

/// A machine must survive our own formats, and break neither another writer nor an algorithm.
///
/// Its text chooses a quarter of the operations, so that the reader keeps most of the time.
pub fn exercise(machine: &Machine) {
    static CHECKED: Once = Once::new();
    CHECKED.call_once(check_operations);
    let context = &mut context();
    let Ok(trimmed) = machine.trim(context) else { return };
    let text = trimmed.to_string();
    for format in [Format::Text, Format::Binary, Format::Att, Format::OpenFst, Format::HfstLookup] {
        let mut file = Vec::new();
        let written = trimmed.write(format, &mut file, context);
        if matches!(format, Format::Text | Format::Binary) {
            written.unwrap();
            let back = Machine::read(&mut &file[..], "copy", &ReadOptions::new(), context);
            assert_eq!(back.unwrap().to_string(), text);
        }
    }
    let quarter = crc32fast::hash(text.as_bytes()) as usize % 4;
    for (operation, operands) in operations(machine).into_iter().skip(quarter).step_by(4) {
        if let Ok(Answer::Tuples(tuples)) = operation.run(&vec![machine; operands], context) {
            tuples.write(Style::Json, &mut Vec::new()).unwrap();
        }
    }
    match quarter {
        0 => drop((machine.describe(), machine.draw(8).svg())),
        1 => drop(train(machine, context)),
        _ => drop(check_optimize(machine, context)),
    }
}

/// The errors of the operations are ignored, so one that could only fail would go unnoticed.
fn check_operations() {
    let context = &mut context();
    let machine = Machine::compile("{ab}:{ab} | a:a::1", SemiringName::Tropical, context).unwrap();
    for (operation, operands) in operations(&machine) {
        let answer = operation.run(&vec![&machine; operands], context);
        assert!(answer.is_ok(), "{operation:?}: {answer:?}");
    }
    train(&machine, context).and_then(|_| check_optimize(&machine, context)).unwrap();
}

/// Each operation, with its number of operands.
fn operations(machine: &Machine) -> Vec<(Operation, usize)> {
    let last = machine.tapes().saturating_sub(1);
    let names = |first: &str| {
        let others = (1..=last).map(|tape| format!(" {first}{tape}"));
        format!("x{}", others.collect::<String>())
    };
    let join = JoinOptions::default().pattern(format!("{}, {}", names("a"), names("b")));
    let on = vec![(0, 0), (last, last)];
    let unary = [
        Operation::Optimize,
        Operation::Best(BestOptions::default().count(2)),
        Operation::Total(Default::default()),
        Operation::Apply(ApplyOptions::default(), vec!["ab".into()]),
        Operation::Apply(ApplyOptions::default().inputs(vec![last]).count(1), vec!["a".into()]),
        Operation::TuplesUpTo(3),
        Operation::Determinize,
        Operation::Minimize,
        Operation::DeterminizeOn(SequentialOptions::default().keep_best(true)),
        Operation::MinimizeOn(SequentialOptions::default().on(vec![last])),
        Operation::Disambiguate(Vec::from_iter(0..last)),
        Operation::PushLabels(Default::default()),
        Operation::Test(TestOptions::default().property(Property::Sequential)),
        Operation::Test(TestOptions::default().property(Property::Twins)),
        Operation::Complement,
        Operation::RemoveEpsilons,
        Operation::PushToStart,
        Operation::Synchronize,
        Operation::EliminateFlags,
        Operation::Project(vec![last]),
        Operation::AutoIntersect(AutoIntersectOptions::default().on((0, last))),
        Operation::Posteriors,
        Operation::Prune(1.0),
        Operation::Sample(SampleOptions::default().count(2)),
    ];
    let binary = [
        Operation::Compose(ComposeOptions::default()),
        Operation::Intersect(IntersectOptions::default().on(on)),
        Operation::Join(join.clone()),
        Operation::Best(BestOptions::default().join(Some(join))),
        Operation::Cross(CrossMethod::Pa),
        Operation::Difference,
        Operation::Equivalent,
    ];
    unary.map(|it| (it, 1)).into_iter().chain(binary.map(|it| (it, 2))).collect()
}

fn train(machine: &Machine, context: &mut Context) -> wmta::Result<f64> {
    let mut training = Training::new(machine, &[0], context)?;
    training.add_rows(vec![(vec!["a".into()], 1.0), (vec!["ab".into()], 2.0)], context)?;
    training.round(context)
}

/// Truth values have no rounding, so any difference is a fault.
fn check_optimize(machine: &Machine, context: &mut Context) -> wmta::Result<()> {
    let plain: Machine =
        Operation::ToSemiring(SemiringName::Boolean).run(&[machine], context)?.try_into()?;
    let answer = Operation::Equivalent.run(&[&plain, &plain.optimize(context)?], context)?;
    assert!(!matches!(answer, Answer::Equivalence(Equivalence::Differ(..))), "{answer:?}");
    Ok(())
}

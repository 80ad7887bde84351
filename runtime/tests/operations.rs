//! The run-time layer gives what the generic algorithms do, and says what a front end needs.

use std::time::Duration;

use wmta_algorithms::compose::{Filter, Strategy};
use wmta_algorithms::{Equivalence, optimize, rational};
use wmta_core::formats::{ReadOptions, SemiringName};
use wmta_core::semiring::Real;
use wmta_core::{Error, Limits, Monitor, NoteKind, Setting};
use wmta_runtime::{
    Answer, ApplyOptions, BestOptions, Comparison, ComposeOptions, Context, CrossMethod,
    IntersectOptions, Item, Items, JoinOptions, Listing, Machine, Operation, SpecialSymbols, Style,
    TotalOptions, Weight,
};

fn compiled(source: &str, semiring: &str) -> Machine {
    Machine::compile(source, semiring.parse().unwrap(), &mut Context::new()).unwrap()
}

fn printed(listing: &Listing, style: Style) -> String {
    let mut lines = Vec::new();
    listing.write(style, &mut lines).unwrap();
    String::from_utf8(lines).unwrap().replace('\t', ",").replace('\n', ";")
}

fn listed(machine: &Machine) -> String {
    printed(&machine.tuples(&mut Context::new()).unwrap(), Style::Plain)
}

#[test]
fn each_method_is_the_algorithm_of_its_name() {
    let text = "# wmta tapes=2 semiring=real\n0 1 a <eps> 0.5\n0 2 a <eps> 2\n1 3 <eps> x\n2 4 <eps> <eps>\n4 3 b y 3\n3 0.25\n0 5 c c";
    let (context, limits) = (&mut Context::new(), Limits::default());
    let machine = Machine::read(&mut text.as_bytes(), "m", &ReadOptions::new(), context).unwrap();
    let typed = machine.typed::<Real>().unwrap();
    let pairs = [
        (machine.trim(context), Ok(typed.trim())),
        (machine.reverse(context), rational::reverse(typed)),
        (machine.closure(context), rational::closure(typed)),
        (machine.closure_plus(context), rational::closure_plus(typed)),
        (machine.union(&[&machine], context), rational::union(&[typed, typed])),
        (machine.concat(&[&machine], context), rational::concat(&[typed, typed])),
        (machine.project(&[1, 1, 0], context), typed.project(&[1, 1, 0])),
        (machine.project_away(&[0], context), typed.project(&[1])),
        (machine.cross(&machine, CrossMethod::Pc, context), typed.pair(typed)),
        (machine.remove_epsilons(context), optimize::remove_epsilons(typed, limits)),
        (machine.determinize(context), optimize::determinize(typed, limits)),
        (machine.minimize(context), optimize::minimize(typed, limits)),
        (machine.push_to_start(context), optimize::push_to_start(typed)),
        (machine.push_to_end(context), optimize::push_to_end(typed)),
        (machine.synchronize(context), optimize::synchronize(typed, limits)),
        (
            machine.optimize(context),
            optimize::optimize(typed, limits).map(|optimized| optimized.machine),
        ),
    ];
    for (place, (ours, generic)) in pairs.into_iter().enumerate() {
        assert_eq!(ours.unwrap().to_string(), generic.unwrap().to_string(), "{place}");
    }
    assert_eq!(machine.total(context).unwrap(), Weight::Real(1.625));
    let verdict = machine
        .equivalent(&machine.difference(&compiled("a:x", "real"), context).unwrap(), context)
        .unwrap();
    assert!(
        matches!(verdict, Equivalence::Differ(has, lacks) if has.to_string() == "⟨a, x⟩ 0.125" && lacks.weight().is_zero())
    );
}

#[test]
fn an_operation_is_data_that_reads_back_as_it_was_written() {
    let special = SpecialSymbols::default().phi(Some("<phi>".into()));
    for operation in [
        Operation::Compose(
            ComposeOptions::default()
                .strategy(Strategy::Pairwise)
                .filter(Filter::TwoWay)
                .trim(false)
                .special(special.clone()),
        ),
        Operation::Intersect(IntersectOptions::default().on(vec![(0, 1)]).max_delay(Some(3))),
        Operation::ToSemiring(SemiringName::Log),
        Operation::Apply(ApplyOptions::default().outputs(vec![2]), vec!["cat".into()]),
        Operation::Total(TotalOptions::default().special(special)),
        Operation::Join(
            JoinOptions::default().pattern("x y".into()).given(vec![("x".into(), "a".into())]),
        ),
        Operation::Minimize,
    ] {
        assert_eq!(
            serde_json::from_str::<Operation>(&serde_json::to_string(&operation).unwrap()).unwrap(),
            operation
        );
    }
    assert_eq!(
        serde_json::from_str::<Operation>(r#"{"Best":{}}"#).unwrap(),
        Operation::Best(BestOptions::default())
    );
    assert!(serde_json::from_str::<Operation>(r#"{"Best":{"cuont":2}}"#).is_err());
}

#[test]
fn operands_that_do_not_fit_are_errors_that_name_them() {
    let (costs, counts, context) = (
        compiled("a", "tropical").named("costs.txt"),
        compiled("a", "natural"),
        &mut Context::new(),
    );
    let error = costs.union(&[&counts], context).unwrap_err().to_string();
    assert_eq!(error, "costs.txt is in the tropical semiring and operand 2 in the natural one");
    for (operation, operands) in [
        (Operation::Trim, &[][..]),
        (Operation::Union, &[]),
        (Operation::Difference, &[&costs]),
        (Operation::Tuples, &[&costs, &costs]),
    ] {
        assert!(operation.run(operands, context).unwrap_err().to_string().contains("operands"));
    }
    assert!(Weight::try_from(Answer::Machine(costs)).is_err());
}

#[test]
fn costs_are_the_negative_logarithms_of_other_weights() {
    let convert = |source, from, to: &str| {
        compiled(source, from).to_semiring(to.parse().unwrap(), &mut Context::new())
    };
    let total =
        |source, from, to| convert(source, from, to).unwrap().total(&mut Context::new()).unwrap();
    assert_eq!(total("a::2", "tropical", "log"), Weight::Log(2.0));
    assert_eq!(total("a::2", "log", "real"), Weight::Real((-2f64).exp()));
    assert_eq!(total("a::4", "natural", "tropical"), Weight::Tropical(-4f64.ln()));
    assert_eq!(total("a::7", "tropical", "boolean"), Weight::Boolean(true));
    assert_eq!(total("a | b", "boolean", "natural"), Weight::Natural(2));
    assert!(
        convert("a::0.5", "real", "natural").is_err()
            && convert("a::1000", "tropical", "real").is_err()
    );
}

#[test]
fn notes_and_errors_have_kinds_and_are_worded_by_the_front_end() {
    let context = &mut Context::new();
    let [a, b] = ["a", "b"].map(|name| compiled(name, "tropical").named(name));
    a.compose(&[&b], ComposeOptions::default(), context).unwrap();
    compiled("a:[x | y]", "tropical")
        .apply(&["a"], ApplyOptions::default().count(1), context)
        .unwrap();
    let notes = context.take_notes();
    assert_eq!(
        notes.iter().map(|note| note.kind()).collect::<Vec<_>>(),
        [NoteKind::Empty, NoteKind::MoreAnswers]
    );
    assert_eq!(
        notes[0].to_string(),
        "the result is empty: tape 1 of a and tape 1 of b share no symbol"
    );
    assert_eq!(
        notes[1].worded(|setting| format!("{}=", setting.name)),
        "`a` has more than 1 output; count= shows more"
    );
    assert!(context.take_notes().is_empty());

    let (lagging, level) = (compiled("?:0 0:?", "tropical"), compiled("?:?", "tropical"));
    let error = lagging.intersect(&level, IntersectOptions::default(), context).unwrap_err();
    assert!(
        matches!(error.root(), Error::NotExact(_))
            && error.worded(Setting::to_string).contains("allow_partial")
    );
    lagging.intersect(&level, IntersectOptions::default().allow_partial(true), context).unwrap();
    assert_eq!(context.take_notes()[0].kind(), NoteKind::Inexact);
}

#[test]
fn no_name_is_printed_as_the_mark_of_an_unknown_symbol() {
    let spaced = compiled(r#"\"<?>" | "<?>"::1"#, "tropical");
    assert_eq!(listed(&spaced), r"<?>,0;\<?>,1;");
    assert_eq!(listed(&compiled("{<?1>}", "tropical")), r"\<?1>,0;");
    let json = printed(&spaced.tuples(&mut Context::new()).unwrap(), Style::Json);
    assert_eq!(
        json,
        r#"{"tapes":[[{"unknown":null}]],"weight":0};{"tapes":[["<?>"]],"weight":1};"#
    );
    assert_eq!(listed(&compiled("?:? - ?", "tropical")), "<?1>,<?2>,0;");
    assert_eq!(
        listed(&compiled("?", "tropical").close(&["x", "y"], &mut Context::new()).unwrap()),
        "x,0;y,0;"
    );
}

#[test]
fn a_file_is_saved_in_the_format_of_its_name() {
    let (folder, context) = (tempfile::tempdir().unwrap(), &mut Context::new());
    let (path, machine) = (folder.path().join("m.fst"), compiled("a:b::0.1", "log"));
    machine.save(&path, context).unwrap();
    assert_eq!(context.take_notes()[0].kind(), NoteKind::Lossy);
    assert_eq!(
        Machine::load(&path, &ReadOptions::new(), context).unwrap().semiring(),
        SemiringName::Log
    );
}

#[test]
fn a_monitor_sees_progress_and_stops_work_that_would_take_minutes() {
    type Work<'a> = &'a (dyn Fn(&mut Context) -> wmta_core::Result<()> + Sync);
    let [strings, word, edits] = ["[a | b | c]*", "a^20000", "[a::1 | a:0::1 | 0:a::1]*"]
        .map(|source| compiled(source, "tropical"));
    let endless: [Work; 5] = [
        &|context| {
            Machine::compile("~[[a | b]* a [a | b]^40]", SemiringName::Tropical, context).map(drop)
        },
        &|context| strings.tuples_up_to(30, context).map(drop),
        &|context| strings.best(BestOptions::default().count(usize::MAX), context).map(drop),
        &|context| {
            Operation::Total(TotalOptions::default())
                .run(&[&word, &edits, &word], context)
                .map(drop)
        },
        &|context| {
            let items = Items::of(vec![Item::Lattice(word.clone()); 3], None, &[], context)?;
            Comparison::edit_distance(&items, Default::default(), context)?
                .for_each_row(&mut |_, _| Ok(()))
        },
    ];
    for work in endless {
        let (monitor, limits) =
            (Monitor::new(), Limits::default().max_states(usize::MAX).max_arcs(usize::MAX));
        std::thread::scope(|scope| {
            let worker = scope.spawn(|| monitor.watch(|| work(&mut Context::new().limits(limits))));
            while monitor.steps() < 300_000 && !worker.is_finished() {
                std::thread::sleep(Duration::from_millis(1));
            }
            monitor.cancel();
            assert!(matches!(worker.join().unwrap(), Err(Error::Cancelled)));
        });
        assert!(monitor.steps() >= 300_000);
    }
}

#[test]
fn a_cancelled_optimization_is_an_error_and_not_a_poorer_machine() {
    let (monitor, machine) = (
        Monitor::new(),
        compiled("[a | b]* a [a | b]^12", "tropical").reverse(&mut Context::new()).unwrap(),
    );
    monitor.cancel();
    assert!(matches!(
        monitor.watch(|| machine.optimize(&mut Context::new())),
        Err(Error::Cancelled)
    ));
    assert_eq!(machine.optimize(&mut Context::new()).unwrap().state_count(), 14);
}

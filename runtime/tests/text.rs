//! Printing and tokenizing are inverses, and every route cuts a text alike.

use wmta_core::formats::{Format, ReadOptions, SemiringName};
use wmta_core::semiring::{One, Tropical};
use wmta_core::{Tokens, Tuple, Wmta};
use wmta_runtime::{
    ApplyOptions, Batch, Comparison, Context, Item, Items, JoinOptions, Lookup, Machine, Operation,
    Style, TotalOptions, Training, Weight,
};
use wmta_testing::check;
use wmta_testing::quickcheck::{Arbitrary, Gen};

const CHARACTERS: &[&str] = &["a", "b", "é", "ß", "碑", "\\", "<", "0", "-"];
const TAGS: &[&str] = &["ab", "aba", "+Pl", "+P", "l", "<n>", "e", "\u{301}"];
const WORDS: &[&str] = &["not", "able", "notable", "a", "é", "K", "New York", ",", "0"];

/// Some strings on a closed tape, and a text that may be one of them.
#[derive(Clone, Debug)]
struct Sample {
    tokens: Tokens,
    strings: Vec<Vec<&'static str>>,
    text: String,
}

impl Arbitrary for Sample {
    fn arbitrary(random: &mut Gen) -> Self {
        let (tokens, symbols) = match u8::arbitrary(random) % 4 {
            0 => (Tokens::Words, WORDS.to_vec()),
            1 => (Tokens::Chars, [CHARACTERS, &[" ", "+Pl"]].concat()),
            2 => (Tokens::Chars, [CHARACTERS, TAGS].concat()),
            _ => (Tokens::Bytes, [CHARACTERS, &[" "]].concat()),
        };
        let string = |random: &mut Gen| {
            let length = u8::arbitrary(random) % 5;
            Vec::from_iter((0..length).map(|_| *random.choose(&symbols).unwrap()))
        };
        let strings = Vec::from_iter((0..4).map(|_| string(random)));
        let symbols = if bool::arbitrary(random) { strings[0].clone() } else { string(random) };
        let is_spaced = tokens == Tokens::Words && u8::arbitrary(random) % 4 > 0;
        Self { tokens, strings, text: symbols.join(if is_spaced { " " } else { "" }) }
    }
}

impl Sample {
    fn machine(&self) -> Machine {
        let tuples = self.strings.iter().map(|it| Tuple::new([it.clone()], Tropical::one()));
        let machine = Machine::from(Wmta::from_tuples(1, tuples).unwrap());
        machine.with_tokens(&[self.tokens], &mut Context::new()).unwrap()
    }
}

fn outputs(machine: &Machine, text: &str) -> Vec<Tuple<Weight>> {
    machine.apply(&[text], ApplyOptions::default(), &mut Context::new()).unwrap().into()
}

#[test]
fn a_printed_string_is_cut_into_its_own_symbols() {
    check(400, |sample: Sample| {
        let machine = sample.machine();
        let listing = machine.tuples(&mut Context::new()).unwrap();
        let mut lines = Vec::new();
        listing.write(Style::Plain, &mut lines).unwrap();
        for (tuple, line) in listing.iter().zip(String::from_utf8(lines).unwrap().lines()) {
            // A backslash that is a symbol is read as one, and not as the escape of a field.
            let field =
                line.split('\t').next().filter(|_| !sample.strings.concat().contains(&"\\"));
            for text in [&*listing.printers().texts(tuple)[0]].into_iter().chain(field) {
                assert_eq!(outputs(&machine, text), std::slice::from_ref(tuple), "{text:?}");
            }
        }
    });
}

#[test]
fn a_batch_prints_and_notes_what_the_tuples_of_a_look_up_do() {
    check(400, |(sample, outputs, count): (Sample, Sample, u8)| {
        let row = |(at, output): (usize, &Vec<&str>)| {
            Tuple::new(
                [sample.strings[at / 3].clone(), output.clone()],
                Tropical::new(at as f64 / 2.0),
            )
        };
        let machine = Wmta::from_tuples(2, outputs.strings.iter().enumerate().map(row)).unwrap();
        let context = &mut Context::new();
        let machine = Machine::from(machine).with_tokens(&[sample.tokens, outputs.tokens], context);
        let options =
            ApplyOptions::default().count(1 + usize::from(count % 4)).tell_of_more(count < 128);
        let lookup = Lookup::new(&machine.unwrap(), &options, context).unwrap();
        let (mut expected, mut printed, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        let listing = lookup.apply_line(&sample.text, context).unwrap();
        listing.write_outputs(&sample.text, Style::Plain, &mut expected).unwrap();
        let mut take = |answers: Vec<(usize, Vec<_>, wmta_core::Result<Vec<u8>>)>| {
            answers.into_iter().try_for_each(|(_, own, text)| {
                notes.extend(own);
                text.map(|text| printed.extend(text))
            })
        };
        Batch::new(lookup, Style::Plain).answer(&[&sample.text], &mut take).unwrap();
        assert_eq!((printed, notes), (expected, context.take_notes()));
    });
}

#[test]
fn every_route_gives_one_answer_for_one_text() {
    check(400, |sample: Sample| {
        let (machine, text, context) = (sample.machine(), &sample.text, &mut Context::new());
        let is_accepted = !outputs(&machine, text).is_empty();

        let fixed = JoinOptions::default().given(vec![("x".into(), text.clone())]);
        let any = Machine::compile("?*", SemiringName::Tropical, context).unwrap();
        let any = any.with_tokens(&[sample.tokens], context).unwrap();
        for (pattern, operands) in [("x", vec![&machine]), ("x, x", vec![&any, &machine])] {
            let join = Some(fixed.clone().pattern(pattern.into()));
            let total = Operation::Total(TotalOptions::default().join(join));
            let total: Weight = total.run(&operands, context).unwrap().try_into().unwrap();
            assert_eq!(total.value().is_finite(), is_accepted, "{pattern}");
        }

        let mut training = Training::new(&machine, &[], context).unwrap();
        training.add_rows(vec![(vec![text.clone()], 1.0)], context).unwrap();
        assert_eq!(training.counts(context).unwrap().impossible().is_empty(), is_accepted);

        // A matrix takes any text, so it composes accents that a closed tape would try in both forms.
        if !sample.strings.concat().contains(&"\u{301}") && !text.contains('\u{301}') {
            let tokens = Vec::from_iter(Some(sample.tokens).filter(|&it| it == Tokens::Bytes));
            let text = Item::Text { text: text.clone(), name: None };
            let items = Items::of(vec![Item::Lattice(machine)], Some(vec![text]), &tokens, context);
            let distances = Comparison::edit_distance(&items.unwrap(), Default::default(), context);
            let distance = distances.unwrap().align(0, 0).unwrap().distance;
            assert!(distance > 0.0 || is_accepted);
            // Only a look-up forgives blanks that are no symbol.
            assert!(distance == 0.0 || !is_accepted || sample.text.contains([' ', '\\']));
        }
    });
}

#[test]
fn operations_and_our_formats_keep_each_tape_s_tokenization() {
    let context = &mut Context::new();
    let both = [Tokens::Chars, Tokens::Words];
    let sounds = Machine::compile("{cat}:[K AE T] | {at}:[AE T]", SemiringName::Tropical, context);
    let sounds = sounds.unwrap().with_tokens(&both, context).unwrap();
    let recorded =
        |machine: &Machine| Vec::from_iter(machine.alphabets().iter().map(|it| it.tokens()));
    let copy = Machine::compile("?*", SemiringName::Tropical, context).unwrap();
    let copy = copy.project(&[0, 0], context).unwrap();
    let pattern = JoinOptions::default().pattern("x y, x z -> x y".into());
    let cases = [
        (Operation::Trim, vec![&sounds]),
        (Operation::Closure, vec![&sounds]),
        (Operation::Reverse, vec![&sounds]),
        (Operation::RemoveEpsilons, vec![&sounds]),
        (Operation::Determinize, vec![&sounds]),
        (Operation::Minimize, vec![&sounds]),
        (Operation::Optimize, vec![&sounds]),
        (Operation::PushToStart, vec![&sounds]),
        (Operation::Synchronize, vec![&sounds]),
        (Operation::Posteriors, vec![&sounds]),
        (Operation::Prune(1.0), vec![&sounds]),
        (Operation::ToSemiring(SemiringName::Log), vec![&sounds]),
        (Operation::Project(vec![0, 1]), vec![&sounds]),
        (Operation::Union, vec![&sounds, &sounds]),
        (Operation::Concat, vec![&sounds, &sounds]),
        (Operation::Compose(Default::default()), vec![&copy, &sounds]),
        (Operation::Compose(Default::default()), vec![&sounds, &copy]),
        (Operation::Intersect(Default::default()), vec![&sounds, &sounds]),
        (Operation::Join(pattern), vec![&sounds, &copy]),
    ];
    for (operation, operands) in cases {
        let result: Machine = operation.run(&operands, context).unwrap().try_into().unwrap();
        assert_eq!(recorded(&result), both.map(Some), "{operation:?}");
    }
    for format in [Format::Text, Format::Binary] {
        let mut file = Vec::new();
        sounds.write(format, &mut file, context).unwrap();
        let read = Machine::read(&mut &file[..], "file", &ReadOptions::new(), context).unwrap();
        assert_eq!(recorded(&read), both.map(Some), "{format:?}");
    }
}

#[test]
fn characters_that_meet_bytes_are_spelt_out() {
    let context = &mut Context::new();
    let mut compile = |text| Machine::compile(text, SemiringName::Tropical, context).unwrap();
    let (tagged, ascii, wider) =
        (compile(r#"[e | é] "+Pl""#), compile("{e+Pl}:z"), compile("{é+Pl}:z"));
    for (rule, input) in [(ascii, "e+Pl"), (wider, "é+Pl")] {
        let bytes = rule.with_tokens(&[Tokens::Bytes], context).unwrap();
        let listing = tagged
            .compose(&[&bytes], Default::default(), context)
            .unwrap()
            .tuples(context)
            .unwrap();
        assert_eq!(
            Vec::from_iter(listing.iter().map(|it| listing.printers().texts(it))),
            [[input, "z"]]
        );
    }
}

//! Cross products, projection, auto-intersection, intersection and transduction.

use wmta::auto_intersect::{Bounds, DelayLimits, PaperOutcome, Verdict, delay_range, paper, sound};
use wmta::intersect::{auto, cross_eps, intersect1, intersect2};
use wmta::project::{project, project_away};
use wmta::semiring::Tropical;
use wmta::transduce::Transducer;
use wmta::{Cycle, Limits, Tuple, auto_intersect, cross, intersect};

use crate::relation::{AGREES_ONCE, COUNTING, NOT_RATIONAL, cost, machine, made, tuples_of, up_to};

#[test]
fn every_cross_product_pairs_the_tuples() {
    let (a, b) = (machine(1, "0 1 a 1;0 1 b 2;1"), machine(1, "0 1 x;1 2 y 4;2"));
    assert_eq!(made(cross::pa(&a, &b, Limits::default())), "a:xy/5 b:xy/6");
    assert_eq!(made(cross::pc(&a, &b)), "a:xy/5 b:xy/6");
    let [cat, chats] = ["cat", "chats"].map(|text| Tuple::from_chars([text], cost(1.0)));
    let chain = cross::strings(&cat, &chats).unwrap();
    assert_eq!((chain.arc_count(), &*tuples_of(&chain)), (5, "cat:chats/2"));
}

#[test]
fn projection_counts_tapes_from_zero() {
    let wide = machine(3, "0 1 a x p 1;0 1 a y p 2;1");
    assert_eq!(made(project(&wide, &[2, 0, 0])), "p:a:a/1");
    assert_eq!(made(project_away(&wide, &[0, 2])), "x/1 y/2");
}

#[test]
fn an_auto_intersection_is_proved_exact() {
    let once = machine(3, AGREES_ONCE);
    let bounds = Bounds::default().limits(Limits::default().max_states(1000));
    let verdicts = [
        auto_intersect(&once, 0, 2),
        auto_intersect::auto_intersect(&once, 0, 2),
        sound(&once, 0, 2, bounds),
    ];
    for verdict in verdicts {
        let verdict: Verdict<Tropical> = verdict.unwrap();
        assert!(
            verdict.is_exact() && verdict.truncation().is_none() && verdict.states_built() > 0u64
        );
        assert_eq!(tuples_of(&verdict.clone().allow_partial()), "ab:xyz:ab/1");
        assert_eq!(made(verdict.exact()), "ab:xyz:ab/1");
    }
    assert_eq!(delay_range(&once, 0, 1).unwrap(), [Some(-1i64); 2]);
    assert_eq!(delay_range(&machine(2, "0 0 a <eps>;0"), 0, 1).unwrap(), [Some(0), None]);
}

#[test]
fn a_truncated_auto_intersection_says_where_and_why() {
    let verdict = sound(&machine(3, NOT_RATIONAL), 0, 1, Bounds::default().max_delay(1)).unwrap();
    let truncation = verdict.truncation().unwrap();
    assert_eq!((truncation.delay(), truncation.tapes(), verdict.is_exact()), (1, [0, 1], false));
    let cycles: &[Cycle; 2] = truncation.cycles().unwrap();
    assert_eq!(cycles.each_ref().map(|cycle| cycle.strings()[2].concat()), ["x", "z"]);
    assert!(!truncation.to_string().is_empty());
    assert_eq!(tuples_of(&verdict.allow_partial()), "a:a:y/0 aa:aa:xyz/0");
}

#[test]
fn the_published_auto_intersection_has_the_report_s_limits() {
    let second = machine(3, "0 0 a <eps> x;0 1 <eps> a y;1");
    let PaperOutcome { limits, test_succeeded, verdict, .. } =
        paper(&second, 0, 1, Bounds::default()).unwrap();
    let DelayLimits { least, greatest, longest_cycle, .. } = limits;
    assert_eq!((least, greatest, longest_cycle), (-1i64, 1i64, 1usize));
    assert_eq!([limits.cycle(), limits.max(), limits.max2()], [1usize, 2, 3]);
    assert!(test_succeeded && limits != DelayLimits::default());
    assert_eq!(made(verdict.exact()), "a:a:xy/0");
}

#[test]
fn every_intersection_sees_tuples_and_not_arcs() {
    let a = machine(2, "0 1 a <eps> 1;1 2 <eps> x;0 2 b y;2");
    let b = machine(2, "0 1 a x 2;0 1 y z;1");
    let both = [(0, 0), (1, 1)];
    assert_eq!(made(intersect(&a, &b, &both).unwrap().exact()), "a:x/3");
    assert_eq!(made(intersect::intersect(&a, &b, &[(1, 0)]).unwrap().exact()), "b:y:z/0");
    for method in [auto, intersect1, intersect2] {
        assert_eq!(made(method(&a, &b, &both, Bounds::default()).unwrap().exact()), "a:x/3");
    }
    assert_eq!(made(cross_eps(&a, &b, (1, 0), Limits::default())), "b:y:y:z/0");

    let [a, b] = COUNTING.map(|lines| machine(2, lines));
    let verdict = auto(&a, &b, &both, Bounds::default().max_delay(3)).unwrap();
    assert!(!verdict.is_exact());
    assert_eq!(up_to(3, &verdict.allow_partial()), ":/0 a:bc/0");
}

#[test]
fn a_transducer_takes_tuples_or_texts_on_any_tapes() {
    let lexicon = machine(3, "0 1 cat chat Katze 1;0 1 dog chien Hund 2;1 2 +Pl s e;1;2");
    let from_french = Transducer::new(&lexicon, &[1], &[2, 0]).unwrap().limits(Limits::default());
    assert_eq!(made(from_french.apply(&Tuple::new([["chat"]], cost(0.5)))), "[Katze]:[cat]/1.5");
    assert_eq!(made(from_french.apply_text(&["chiens"])), "[Hund]e:[dog][+Pl]/2");
    assert_eq!(made(from_french.apply_text(&[String::from("loup")])), "");
    assert_eq!(["chat", "loup"].map(|text| from_french.unsplittable(&[text])), [None, Some(1)]);
    let from_both = Transducer::new(&lexicon, &[0, 1], &[2]).unwrap();
    assert_eq!(made(from_both.apply_text(&["dog", "chien"])), "[Hund]/2");
}

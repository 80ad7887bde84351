//! Drawings of machines.

use wmta_core::Wmta;
use wmta_core::semiring::Tropical;
use wmta_reports::Drawing;

fn drawing(body: &str, max_states: usize) -> Drawing {
    Drawing::new(&format!("# wmta tapes=2\n{body}").parse::<Wmta<Tropical>>().unwrap(), max_states)
}

#[test]
fn a_symbol_is_always_text() {
    let drawing = drawing("0 1 <script>& \\\\N\"}%\\u{1b}\n0 1 ε <eps> 0.123456789\n1", 40);
    let (svg, dot, tikz) = (drawing.svg(), drawing.dot(), drawing.tikz());
    assert!(svg.contains("&lt;script&gt;&amp;:") && svg.contains("&quot;ε&quot;:ε/0.1235"));
    assert!(dot.contains(r#"[label="<script>&amp;:\"\\N\"}%\\u{1b}\"\n"#), "{dot}");
    assert!(tikz.contains(r#"$<$script$>$\&:"\textbackslash{}N"\}\%"#), "{tikz}");
    assert!(!(svg + &dot + &tikz).contains('\u{1b}'));
}

#[test]
fn parallel_arcs_share_an_edge_and_a_large_machine_is_cut() {
    let parallel =
        drawing(&(0..10).map(|label| format!("0 1 {label} x\n")).collect::<String>(), 40);
    assert_eq!((parallel.dot().matches("0 -> 1").count(), parallel.cut()), (1, None));
    assert!(parallel.svg().contains("and 5 more"));

    let chain = drawing(
        &(0..100).map(|state| format!("{state} {} a b\n", state + 1)).collect::<String>(),
        5,
    );
    assert!(chain.cut().unwrap().starts_with("5 of 101 states and 4 of 100 arcs"));
    assert_eq!(
        (chain.svg().matches("<circle").count(), chain.svg().matches("stroke-dasharray").count()),
        (5, 1)
    );
    assert!(drawing("", 40).svg().contains("no states"));
}

#[test]
fn no_two_texts_overlap_and_all_are_inside_the_picture() {
    let arcs: String = (0..40usize)
        .map(|arc| {
            format!("{} {} {} x {}\n", arc % 9, arc * arc % 11, "ab".repeat(arc % 4 + 1), arc % 3)
        })
        .collect();
    let svg = drawing(&format!("start 0 2\nstart 4\n{arcs}3 1.5"), 40).svg();
    let number = |tag: &str, name: &str| {
        tag.split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let bounds = |tag: &str| {
        let half = 3.9 * tag.split(['>', '<']).nth(1).unwrap().chars().count() as f64;
        [
            number(tag, "x") - half,
            number(tag, "x") + half,
            number(tag, "y") - 10.0,
            number(tag, "y") + 3.0,
        ]
    };
    let boxes: Vec<[f64; 4]> = svg.split("<text").skip(1).map(bounds).collect();
    assert!(boxes.len() > 50);
    for (at, a) in boxes.iter().enumerate() {
        assert!(
            a[0] >= 0.0
                && a[2] >= 0.0
                && a[1] <= number(&svg, "width")
                && a[3] <= number(&svg, "height")
        );
        assert!(
            boxes[..at]
                .iter()
                .all(|b| a[1] <= b[0] || b[1] <= a[0] || a[3] <= b[2] || b[3] <= a[2])
        );
    }
}

#[test]
fn tapes_keep_their_order_in_a_script_that_runs_from_right_to_left() {
    let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 ש س 2\n1".parse().unwrap();
    assert!(Drawing::new(&machine, 9).svg().contains("ש\u{200e}:س\u{200e}/2"));
}

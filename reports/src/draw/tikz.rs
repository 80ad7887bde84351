use super::scene::{Circle, Point, Scene};
use crate::tables::escape_latex;

pub(super) fn render(scene: &Scene) -> String {
    let point = |(x, y): &Point| format!("({x:.1},{y:.1})");
    // At this scale, the scene's texts are as wide as LaTeX's small typewriter type.
    let mut lines = vec![
        r"\begin{tikzpicture}[x=0.62pt, y=-0.62pt, >=stealth, font=\ttfamily\small]".to_owned(),
    ];
    lines.extend(scene.arrows.iter().map(|(points, _)| {
        let curve = |curve: &[Point]| {
            format!(
                " .. controls {} and {} .. {}",
                point(&curve[0]),
                point(&curve[1]),
                point(&curve[2])
            )
        };
        format!(
            r"  \draw[->] {}{};",
            point(&points[0]),
            points[1..].chunks_exact(3).map(curve).collect::<String>()
        )
    }));
    lines.extend(scene.circles.iter().map(
        |&Circle { centre, radius, is_dashed, is_grey, .. }| {
            let styles: Vec<&str> = is_dashed
                .then_some("dashed")
                .into_iter()
                .chain(is_grey.then_some("fill=black!20"))
                .collect();
            format!(
                r"  \draw[{}] {} circle[radius={:.1}pt];",
                styles.join(", "),
                point(&centre),
                0.62 * radius
            )
        },
    ));
    lines.extend(scene.texts.iter().map(|(centre, text, _)| {
        format!(r"  \node at {} {{{}}};", point(centre), escape_latex(text).replace(' ', "~"))
    }));
    lines.push("\\end{tikzpicture}\n".into());
    lines.join("\n")
}

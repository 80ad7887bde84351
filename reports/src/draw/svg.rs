use maud::html;

use super::Part;
use super::scene::{Circle, FONT_SIZE, Point, Scene};

pub(super) fn render(scene: &Scene, names_parts: bool) -> String {
    let name = |part: Option<Part>| part.filter(|_| names_parts).map(|it| it.to_string());
    let number = |value: f64| format!("{value:.1}");
    let path = |points: &[Point]| {
        let command = |at: usize| ["M", "C"].get(at).copied().unwrap_or(" ");
        points
            .iter()
            .enumerate()
            .map(|(at, (x, y))| format!("{}{x:.1},{y:.1}", command(at)))
            .collect::<String>()
    };
    let (width, height) = (number(scene.size.0), number(scene.size.1));
    let image = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
            marker id="arrow" viewBox="0 0 10 8" refX="10" refY="4" markerWidth="9" markerHeight="7" orient="auto" {
                path d="M0,0 10,4 0,8z" fill="#444" {}
            }
            rect width="100%" height="100%" fill="white" {}
            g fill="none" stroke="#444" {
                @for (points, part) in &scene.arrows { path d=(path(points)) marker-end="url(#arrow)" data-part=[name(Some(*part))] {} }
                @for &Circle { centre: (x, y), radius, is_dashed, is_grey, part } in &scene.circles {
                    circle cx=(number(x)) cy=(number(y)) r=(number(radius)) fill=(if is_grey { "#c8c8c8" } else { "#eef4fa" }) stroke-dasharray=[is_dashed.then_some("4 3")] data-part=[name(Some(part))] {}
                }
            }
            g font-family="monospace" font-size=(FONT_SIZE) text-anchor="middle" {
                @for ((x, y), text, part) in &scene.texts {
                    text x=(number(*x)) y=(number(y + 0.35 * FONT_SIZE)) xml:space="preserve" data-part=[name(*part)] { (in_order(text)) }
                }
            }
        }
    };
    image.into_string() + "\n"
}

/// Symbols that are written from right to left would change places around the punctuation between them.
fn in_order(text: &str) -> String {
    const LEFT_TO_RIGHT_MARK: char = '\u{200e}';
    let is_right_to_left = |it| matches!(it, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fefc}' | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}');
    if !text.contains(is_right_to_left) {
        return text.into();
    }
    let marked = |it| ":/,;".contains(it).then_some(LEFT_TO_RIGHT_MARK).into_iter().chain([it]);
    text.chars().flat_map(marked).collect()
}

use super::Drawing;

pub(super) fn render(drawing: &Drawing) -> String {
    let mut lines: Vec<String> =
        ["digraph {", "  rankdir=LR", "  node [shape=circle]"].map(String::from).into();
    lines.extend(drawing.footer().next().map(|_| format!("  label={}", quoted(drawing.footer()))));
    for node in &drawing.nodes {
        let name = &node.name;
        let style = match (node.is_cut, node.is_dead) {
            (true, _) => ", style=dashed",
            (_, true) => ", style=filled",
            _ => "",
        };
        let shape = if node.last.is_some() { ", shape=doublecircle" } else { "" };
        lines.push(format!(
            "  {name} [label={}{shape}{style}]",
            quoted([name].into_iter().chain(node.caption()))
        ));
        if let Some(weight) = &node.initial {
            lines.extend([
                format!("  start{name} [shape=point, style=invis]"),
                format!("  start{name} -> {name} [label={}]", quoted([weight])),
            ]);
        }
    }
    let name = |node: usize| &drawing.nodes[node].name;
    lines.extend(drawing.edges.iter().map(|edge| {
        format!("  {} -> {} [label={}]", name(edge.from), name(edge.to), quoted(&edge.lines))
    }));
    lines.push("}\n".into());
    lines.join("\n")
}

/// Graphviz acts on backslashes and on HTML entities, even in quotes.
fn quoted<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let escaped: Vec<String> = lines
        .into_iter()
        .map(|line| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
        .collect();
    format!("\"{}\"", escaped.join(r"\n"))
}

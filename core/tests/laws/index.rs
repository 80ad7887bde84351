use wmta_core::Label;
use wmta_core::internal::StateIndex;
use wmta_testing::Check;

fn finds_what_a_scan_finds(arcs: &[(u32, u32)]) {
    let (first, second): (Vec<Label>, Vec<Label>) =
        arcs.iter().map(|&(a, b)| (Label::new(a), Label::new(b))).unzip();
    let (by_one, by_both) = (StateIndex::new(&first, None), StateIndex::new(&first, Some(&second)));
    let scan = |wanted: &dyn Fn(u32, u32) -> bool| {
        (0..)
            .zip(arcs)
            .filter(|(_, arc)| wanted(arc.0, arc.1))
            .map(|(at, _)| at)
            .collect::<Vec<u32>>()
    };
    let nearby = arcs
        .iter()
        .flat_map(|&(a, b)| [(a, b), (b, a), (a, b.wrapping_add(1)), (a.wrapping_sub(1), b)]);
    for (a, b) in nearby.chain([(0, 0)]) {
        let (mut row, mut cell) = (Vec::new(), Vec::new());
        by_one.row(Label::new(a)).for_each(|arc| row.push(arc));
        let whole = by_both.row(Label::new(a));
        match whole.cell(Label::new(b)) {
            Some(arcs) => cell.extend(arcs),
            None => cell.extend(whole.filter(|&arc| second[arc as usize] == Label::new(b))),
        }
        assert_eq!((row, cell), (scan(&|x, _| x == a), scan(&|x, y| (x, y) == (a, b))));
    }
    assert_eq!(by_both.epsilons(), [scan(&|a, _| a == 0).len(), scan(&|_, b| b == 0).len()]);
}

#[test]
fn an_index_finds_what_a_scan_finds_however_the_ids_lie() {
    fn property((arcs, spacing): (Vec<(u8, u8)>, u8)) {
        let stride = [1, 3, 1000, u32::MAX / 19][usize::from(spacing % 4)];
        finds_what_a_scan_finds(
            &arcs
                .iter()
                .map(|&(a, b)| (u32::from(a % 4) * stride, u32::from(b % 20) * stride))
                .collect::<Vec<_>>(),
        );
    }
    Check::new(500).size(100).run(property);
}

#[test]
fn full_rows_are_found_with_and_without_an_exception() {
    let mut arcs: Vec<(u32, u32)> =
        (0..4).flat_map(|a| (0..15).flat_map(move |b| [(a, b); 2])).collect();
    finds_what_a_scan_finds(&arcs);
    arcs[40].1 += 1;
    finds_what_a_scan_finds(&arcs);
}

#![no_main]

use wmta::join::{Join, Pattern};
use wmta::semiring::Natural;
use wmta::{Wmta, expression::compile};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(pattern) = String::from_utf8_lossy(bytes).parse::<Pattern>() else { return };
    assert_eq!(pattern.to_string().parse::<Pattern>().unwrap().operands(), pattern.operands());
    let operand = |(names, number): (&Vec<usize>, usize)| {
        let arc = |symbol: &dyn Fn(usize) -> &'static str| {
            (0..names.len()).map(symbol).collect::<Vec<_>>().join(":")
        };
        let arcs = [arc(&|_| "a"), arc(&|tape| ["a", "0", "b"][(tape + number) % 3])].join(" | ");
        compile(&format!("[{arcs}]{}", ["*", "^2"][number % 2]), wmta_fuzz::limits())
    };
    let machines = pattern.operands().iter().zip(0..).map(operand);
    let Ok(machines) = machines.collect::<Result<Vec<Wmta<Natural>>, _>>() else { return };
    let join = Join::new(&pattern, &Vec::from_iter(&machines)).unwrap().limits(wmta_fuzz::limits());
    for join in [join.clone(), join.given_text(&pattern.names()[0], "aa").unwrap()] {
        let _ = (join.build(), join.best(2), join.total());
    }
});

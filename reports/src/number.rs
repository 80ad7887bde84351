//! Numbers as people read them.

/// A number with three significant digits, or a whole one in full with its thousands marked.
pub fn three_digits(value: f64) -> String {
    let size = value.abs();
    if !value.is_finite() {
        value.to_string()
    } else if size >= 1e12 || (size < 1e-3 && size > 0.0) {
        format!("{value:.2e}")
    } else if size >= 99.95 || value.fract() == 0.0 {
        let digits = format!("{size:.0}");
        let groups: Vec<_> =
            digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
    } else {
        format!("{value:.*}", (2 - (size * 1.0005).log10().floor() as i32) as usize)
    }
}

/// Whether two totals differ by no more than summing in another order explains.
pub fn totals_agree(a: f64, b: f64) -> bool {
    const TOLERANCE: f64 = 1e-9;
    a == b || (a - b).abs() <= TOLERANCE * a.abs().min(b.abs())
}

/// A time in the unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")];
    let (scale, unit) = units
        .into_iter()
        .find(|&(scale, _)| seconds >= scale * 0.9995)
        .unwrap_or(units[if seconds > 0.0 { 3 } else { 0 }]);
    format!("{} {unit}", three_digits(seconds / scale))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits() {
        let shown = [0.0, 8.1625, 0.012345, 9.9999, 154.2, 75_010_000.0, -1234.0, 3.2e-7, 4e20]
            .map(three_digits);
        assert_eq!(
            shown,
            ["0", "8.16", "0.0123", "10.0", "154", "75,010,000", "-1,234", "3.20e-7", "4.00e20"]
        );
    }

    #[test]
    fn times_take_their_unit() {
        assert_eq!(
            [0.0, 1.5, 0.0009999, 2.5e-5, 4.2e-10].map(duration),
            ["0 s", "1.50 s", "1.00 ms", "25.0 µs", "0.420 ns"]
        );
    }
}

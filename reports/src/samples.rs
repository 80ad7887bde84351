//! Summing up repeated timings.

/// The median, and half the distance between the quartiles as a share of it.
pub(crate) fn median_and_spread(samples: &[f64]) -> (f64, f64) {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    let quantile = |share: f64| {
        let place = share * (sorted.len() - 1) as f64;
        sorted[place.floor() as usize] * (1.0 - place.fract())
            + sorted[place.ceil() as usize] * place.fract()
    };
    let median = quantile(0.5);
    (median, if median > 0.0 { (quantile(0.75) - quantile(0.25)) / 2.0 / median } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outlier_moves_neither_median_nor_spread() {
        assert_eq!(median_and_spread(&[5.0, 1.0, 4.0, 3.0, 900.0]), (4.0, 0.25));
        assert_eq!(median_and_spread(&[1.0, 3.0]), (2.0, 0.25));
        assert_eq!(median_and_spread(&[7.0]), (7.0, 0.0));
    }
}

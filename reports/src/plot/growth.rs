//! The law by which a figure grows, fitted by least squares to its logarithm.

/// How much better than a power an exponential must fit, in the sum of squares, to be named.
const CLEARLY_BETTER: f64 = 4.0;

/// As in "∝ x^1.98 ± 0.03" with the standard error, or "∝ 2.01^x". It takes three different positive x.
pub(crate) fn law(points: &[(f64, f64)]) -> Option<String> {
    let logarithms = points.iter().filter(|&&(x, y)| x > 0.0 && y > 0.0).map(|&(x, y)| (x, y.ln()));
    let logarithms: Vec<(f64, f64)> = logarithms.collect();
    let mut xs: Vec<f64> = logarithms.iter().map(|point| point.0).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    if xs.len() < 3 {
        return None;
    }
    let power = Line::through(&Vec::from_iter(logarithms.iter().map(|&(x, y)| (x.ln(), y))));
    let exponential = Line::through(&logarithms);
    // A small exponent with a constant overhead also bends upwards.
    let is_exponential = power.slope > 3.0 && CLEARLY_BETTER * exponential.squares < power.squares;
    Some(match is_exponential {
        true => format!(
            "∝ {:.*}^x",
            (2.0 - exponential.slope.abs().log10()).clamp(2.0, 12.0) as usize,
            exponential.slope.exp()
        ),
        false => {
            format!("∝ x^{:.2} ± {:.2}", (power.slope * 100.0).round() / 100.0 + 0.0, power.error)
        }
    })
}

struct Line {
    slope: f64,
    /// The standard error of the slope.
    error: f64,
    /// The sum of the squared residuals.
    squares: f64,
}

impl Line {
    fn through(points: &[(f64, f64)]) -> Self {
        let count = points.len() as f64;
        let sum =
            |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>();
        let (mean_x, mean_y) = (sum(&|x, _| x) / count, sum(&|_, y| y) / count);
        let variation = sum(&|x, _| (x - mean_x).powi(2));
        let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / variation;
        let squares = sum(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2));
        Self { slope, error: (squares / (count - 2.0) / variation).sqrt(), squares }
    }
}

#[cfg(test)]
mod tests {
    fn law(xs: &[f64], y: fn(f64) -> f64) -> Option<String> {
        super::law(&Vec::from_iter(xs.iter().map(|&x| (x, y(x)))))
    }

    #[test]
    fn powers_and_exponentials_are_found_and_told_apart() {
        assert_eq!(law(&[10.0, 30.0, 500.0], |x| 7.0 * x * x).unwrap(), "∝ x^2.00 ± 0.00");
        assert_eq!(law(&[1.0, 2.0, 3.0], |_| 7.0).unwrap(), "∝ x^0.00 ± 0.00");
        assert_eq!(law(&[4.0, 8.0, 12.0, 16.0], |x| 1e-6 * x.exp2()).unwrap(), "∝ 2.00^x");
        // The residuals of ln y are −1/3, 2/3 and −1/3 of ln 2, and the slope's error is 1/√3.
        assert_eq!(
            law(&[1.0, 2.0, 4.0], |x| if x == 2.0 { 4.0 } else { x }).unwrap(),
            "∝ x^1.00 ± 0.58"
        );
        assert_eq!(law(&[1.0, 2.0, 2.0, 0.0], |x| x), None);
    }
}

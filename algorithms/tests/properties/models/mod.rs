//! N-gram models, scores and gradients against their definitions.

mod failure;
mod gradients;
mod ngrams;
mod scores;
mod training;

#[track_caller]
fn assert_near(left: f64, right: f64, tolerance: f64) {
    assert!(
        left == right || (left - right).abs() <= tolerance * left.abs().max(1.0),
        "{left} is not {right}"
    );
}

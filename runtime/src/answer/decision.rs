//! The answer of a test, for a program to read.

use serde_json::{Value, json};
use wmta_algorithms::decide::Decision;
use wmta_algorithms::two_level::PairTest;
use wmta_core::{Violation, Witness};

/// One JSON object. `holds` is true, false with a `witness`, or null with a `reason`.
pub fn decision_as_json(decision: &Decision) -> String {
    let object = match decision {
        Decision::Holds => json!({"holds": true}),
        Decision::Fails(witness) => json!({"holds": false, "witness": witness_as_json(witness)}),
        Decision::Undecided(reason) => json!({"holds": null, "reason": reason}),
    };
    object.to_string()
}

fn witness_as_json(witness: &Witness) -> Value {
    let violation = match witness.violation {
        Violation::TwoInitialStates => "two-initial-states",
        Violation::TwoArcs => "two-arcs",
        Violation::EpsilonArc => "epsilon-arc",
        Violation::TwoOutputs => "two-outputs",
        Violation::TwoPaths => "two-paths",
        Violation::OutputsDrift => "outputs-drift",
        Violation::WeightsDrift => "weights-drift",
    };
    json!({
        "violation": violation,
        "text": witness.to_string(),
        "input": witness.input,
        "outputs": witness.outputs,
        "repeated_input": witness.repeated_input,
        "repeated_outputs": witness.repeated_outputs,
        "states": Vec::from_iter(witness.states.iter().map(|state| state.number())),
    })
}

/// One line, such as `{"pairs":["a","n"],"rejections":[{"position":2,"rule":"place"}]}`.
pub fn pair_test_as_json(test: &PairTest) -> String {
    pair_test(test).to_string()
}

pub(super) fn pair_test(test: &PairTest) -> Value {
    let rejections =
        test.rejections.iter().map(|it| json!({"rule": it.rule, "position": it.position}));
    json!({"pairs": test.pairs, "rejections": rejections.collect::<Value>()})
}

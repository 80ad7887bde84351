//! What the fuzz targets share.

use wmta::formats::{self, FileWeight, Format, ReadOptions, SemiringName};
use wmta::semiring::{Boolean, Log, Natural, Real, Tropical};
use wmta::{Limits, Wmta};

/// Reads a machine, and puts whatever is accepted to use.
pub fn read(bytes: &[u8], options: &ReadOptions) {
    let Ok(loaded) = formats::read(bytes, options) else { return };
    let machine = loaded.machine;
    match machine.semiring() {
        SemiringName::Boolean => exercise(&machine.into_typed::<Boolean>().unwrap()),
        SemiringName::Natural => exercise(&machine.into_typed::<Natural>().unwrap()),
        SemiringName::Real => exercise(&machine.into_typed::<Real>().unwrap()),
        SemiringName::Log => exercise(&machine.into_typed::<Log>().unwrap()),
        _ => exercise(&machine.into_typed::<Tropical>().unwrap()),
    }
}

/// A machine must survive our own formats, and break neither another writer nor an algorithm.
pub fn exercise<W: FileWeight>(machine: &Wmta<W>) {
    let trimmed = machine.trim();
    for format in [Format::Text, Format::Binary, Format::Att, Format::OpenFst] {
        let mut file = Vec::new();
        let written = formats::write(&trimmed, format, &mut file);
        if matches!(format, Format::Text | Format::Binary) {
            written.unwrap();
            let back = formats::read_as::<W>(&file[..], &ReadOptions::new()).unwrap().machine;
            assert_eq!(back.to_string(), trimmed.to_string());
        }
    }
    let _ = wmta::optimize(machine, limits());
    let _ = wmta::search::best(machine, 2, limits());
    let _ = wmta::search::total(machine);
}

/// Small, so that each input is soon done.
pub fn limits() -> Limits {
    Limits::default().max_states(300).max_arcs(2000)
}

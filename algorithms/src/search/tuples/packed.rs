//! Many tuples in little memory: about a byte for a symbol.

use wmta_core::Label;

/// Strings of labels end to end, each ended with ε. A label takes seven bits a byte.
#[derive(Default)]
pub(super) struct Packed(Vec<u8>);

const MORE: u8 = 0x80;

impl Packed {
    /// Where the next tuple will begin.
    pub fn end(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, strings: &[Vec<Label>]) {
        for label in strings.iter().flat_map(|string| string.iter().chain([&Label::EPSILON])) {
            let mut id = label.id();
            while id >= MORE.into() {
                self.0.push(id as u8 | MORE);
                id >>= 7;
            }
            self.0.push(id as u8);
        }
    }

    /// Fills `strings` with those that begin at `start`.
    pub fn get(&self, start: usize, strings: &mut [Vec<Label>]) {
        let mut labels = self.0[start..].split_inclusive(|&byte| byte < MORE).map(|bytes| {
            Label::new(bytes.iter().rfold(0, |id, &byte| id << 7 | u32::from(byte & !MORE)))
        });
        for string in strings {
            string.splice(.., labels.by_ref().take_while(|label| !label.is_epsilon()));
        }
    }
}

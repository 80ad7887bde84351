//! Real text, read from a file or a folder.

use std::fs::{self, File};
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;
use wmta_core::formats::Lines;
use wmta_core::{Error, Result};

/// Sentences of lower-case words. A sentence ends at `.`, `!`, `?` or a line without a word.
#[derive(Clone, Debug)]
pub struct Corpus {
    /// The most frequent first.
    pub(crate) words: Vec<String>,
    /// Each word as its position in `words`.
    pub(crate) sentences: Vec<Vec<u32>>,
    skipped: Vec<String>,
}

impl Corpus {
    /// Reads a text file, or every text file under a folder. A file that has several names is
    /// read once.
    ///
    /// # Errors
    /// If the path cannot be read, or is a single file that is not text.
    pub fn read(path: &Path) -> Result<Self> {
        let about = |error: Error| Error::Invalid(format!("{}: {error}", path.display()));
        let mut text = Text::default();
        let mut skipped = Vec::new();
        if !fs::metadata(path).map_err(|error| about(error.into()))?.is_dir() {
            text.add_file(path).map_err(about)?;
            return Ok(text.into_corpus(skipped));
        }
        let mut seen = FxHashSet::default();
        for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
            match entry {
                Ok(entry)
                    if entry.file_type().is_file()
                        && seen.insert(fs::canonicalize(entry.path())?) =>
                {
                    let name = entry.path().strip_prefix(path).unwrap_or(entry.path()).display();
                    skipped.extend(
                        text.add_file(entry.path()).err().map(|error| format!("{name}: {error}")),
                    );
                }
                Ok(_) => {}
                Err(error) => skipped.push(error.to_string()),
            }
        }
        Ok(text.into_corpus(skipped))
    }

    /// The number of distinct words.
    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    /// The number of sentences.
    pub fn sentence_count(&self) -> usize {
        self.sentences.len()
    }

    /// The words of each sentence.
    pub fn sentences(&self) -> impl Iterator<Item = impl Iterator<Item = &str>> {
        let spell = |&rank: &u32| &*self.words[rank as usize];
        self.sentences.iter().map(move |sentence| sentence.iter().map(spell))
    }

    /// Each file of the folder that was left out, with the reason.
    pub fn skipped(&self) -> &[String] {
        &self.skipped
    }
}

#[derive(Default)]
struct Text {
    ids: FxHashMap<String, u32>,
    sentences: Vec<Vec<u32>>,
}

impl Text {
    /// Adds all of a file, or nothing.
    fn add_file(&mut self, path: &Path) -> Result<()> {
        let mut lines = Lines::new(File::open(path)?);
        let (mut sentences, mut sentence) = (Vec::new(), Vec::new());
        while let Some((_, line)) = lines.next_line()? {
            let line = line.to_lowercase().nfc().collect::<String>().replace('’', "'");
            let is_break = line.unicode_words().next().is_none();
            for piece in line.split_inclusive(['.', '!', '?']) {
                sentence.extend(piece.unicode_words().map(|word| self.id(word)));
                if piece.ends_with(['.', '!', '?']) {
                    sentences.push(std::mem::take(&mut sentence));
                }
            }
            if is_break {
                sentences.push(std::mem::take(&mut sentence));
            }
        }
        self.sentences.extend(
            sentences.into_iter().chain([sentence]).filter(|sentence| !sentence.is_empty()),
        );
        Ok(())
    }

    fn id(&mut self, word: &str) -> u32 {
        let next = self.ids.len() as u32;
        self.ids.get(word).copied().unwrap_or_else(|| *self.ids.entry(word.into()).or_insert(next))
    }

    fn into_corpus(mut self, skipped: Vec<String>) -> Corpus {
        let mut counts = vec![0usize; self.ids.len()];
        self.sentences.iter().flatten().for_each(|&id| counts[id as usize] += 1);
        let mut words: Vec<(String, u32)> =
            self.ids.into_iter().filter(|&(_, id)| counts[id as usize] > 0).collect();
        words.sort_unstable_by_key(|&(_, id)| (std::cmp::Reverse(counts[id as usize]), id));
        let mut ranks = vec![0; counts.len()];
        words.iter().zip(0..).for_each(|(&(_, id), rank)| ranks[id as usize] = rank);
        self.sentences.iter_mut().flatten().for_each(|word| *word = ranks[*word as usize]);
        Corpus {
            words: words.into_iter().map(|(word, _)| word).collect(),
            sentences: self.sentences,
            skipped,
        }
    }
}

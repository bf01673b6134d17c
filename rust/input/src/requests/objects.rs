//! Numbers a trace's objects, and notices ids and sizes that may not be what they seem.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Trace;
use crate::{Result, Warning, limits, quote};

/// An object's size, as a trace gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Size {
    Unknown,
    Packets(u64),
    Bytes(u64),
}

#[derive(Default)]
pub(super) struct Objects {
    numbered: FxHashMap<u64, u32>,
    named: FxHashMap<Box<str>, u32>,
    /// The names that hold white space, by how they look.
    spaced: HashMap<String, Box<str>>,
    sizes: Vec<Size>,
    /// The requests that gave an object another size, and the line of the first.
    resized: (u64, usize),
    look_alike: Option<Warning>,
    rounded: Option<Warning>,
}

impl Objects {
    #[inline]
    pub fn named(&mut self, name: &str, size: Size, line: usize) -> Result<u32> {
        // Only in its shortest form, since 007 is another name than 7.
        if name.starts_with(|c| matches!(c, '1'..='9'))
            && let Ok(number) = name.parse()
        {
            return self.numbered(number, size, line);
        }
        let next = self.count();
        let object = self.named.get(name).copied().unwrap_or_else(|| {
            self.inspect(name, line);
            self.named.insert(name.into(), next);
            next
        });
        self.note(object, object == next, size, line)
    }

    #[inline]
    pub fn numbered(&mut self, id: u64, size: Size, line: usize) -> Result<u32> {
        let next = self.count();
        let object = *self.numbered.entry(id).or_insert(next);
        self.note(object, object == next, size, line)
    }

    fn count(&self) -> u32 {
        (self.numbered.len() + self.named.len()) as u32
    }

    #[inline]
    fn note(&mut self, object: u32, is_new: bool, size: Size, line: usize) -> Result<u32> {
        if is_new {
            limits::check("objects", object + 1, limits::CATALOGUE)?;
            if size != Size::Unknown {
                self.sizes.resize(object as usize, Size::Unknown);
                self.sizes.push(size);
            }
        } else if *self.sizes.get(object as usize).unwrap_or(&Size::Unknown) != size {
            let (count, first) = self.resized;
            self.resized = (count + 1, if count == 0 { line } else { first });
        }
        Ok(object)
    }

    fn inspect(&mut self, name: &str, line: usize) {
        let is_blank = |c: char| c.is_whitespace() || c == '\u{200b}';
        if name.contains(is_blank) {
            let words: Vec<&str> = name
                .split(is_blank)
                .filter(|word| !word.is_empty())
                .collect();
            match self.spaced.entry(words.join(" ")) {
                Entry::Vacant(entry) => drop(entry.insert(name.into())),
                Entry::Occupied(other) => drop(self.look_alike.get_or_insert_with(|| {
                    let [name, other] = [name, other.get()].map(quote);
                    let message = format!("{name} and {other} differ only in their kind of space, and count as two objects");
                    Warning::new(message).at_line(line)
                })),
            }
        }
        if name.contains("E+") && name.replace(',', ".").parse::<f64>().is_ok() {
            self.rounded.get_or_insert_with(|| {
                let message = format!(
                    "{} looks like an id that a spreadsheet has rounded, which would merge objects",
                    quote(name)
                );
                Warning::new(message)
                    .at_line(line)
                    .help("use the file as it was published")
            });
        }
    }

    pub fn finish(self, trace: &mut Trace) {
        trace.objects = self.count();
        trace.sizes = self.sizes;
        if let (count @ 1.., line) = self.resized {
            let message = format!(
                "{count} of {} requests give an object another size than it first had; each object keeps its first",
                trace.requests
            );
            trace.warnings.push(Warning::new(message).at_line(line));
        }
        trace
            .warnings
            .extend(self.look_alike.into_iter().chain(self.rounded));
    }
}

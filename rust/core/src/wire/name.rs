//! A packet's name: the prefix, the generation as text, and the Interest's id.
//!
//! The generation is one component, not five, because NFD makes a table entry for every prefix of
//! an Interest's name, at a cost that grows with the square of its components.

use std::io::Write;

use super::Malformed;
use super::tlv::{Reader, element_size, number_size, put_element, put_head, put_number};
use crate::name_table::TitleName;
use crate::{Generation, ObjectId};

pub(super) const NAME: u8 = 7;
const COMPONENT: u8 = 8;
/// The five numbers have at most 8, 2, 6, 6 and 5 digits.
const TEXT_ROOM: usize = 31;

pub(super) struct Name<'a> {
    prefix: &'a [u8],
    text: [u8; TEXT_ROOM],
    text_length: usize,
    id: u64,
}

impl<'a> Name<'a> {
    pub fn new(title: TitleName<'a>, generation: Generation, id: u64) -> Self {
        let object = generation.id.object();
        let (level, segment) = (object.representation(), object.segment());
        let (index, size) = (generation.id.index(), generation.size);
        let mut text = [0; TEXT_ROOM];
        let mut rest = &mut text[..];
        let written = match title.number {
            Some(title) => write!(rest, "{title}.{level}.{segment}.{index}.{size}"),
            None => write!(rest, "{segment}.{index}.{size}"),
        };
        written.expect("there is room");
        let text_length = TEXT_ROOM - rest.len();
        Self {
            prefix: title.components,
            text,
            text_length,
            id,
        }
    }

    /// The generation and the id in a Name element's value. `handle` gives the title's handle.
    pub fn read(
        name: &'a [u8],
        handle: impl FnOnce(TitleName<'a>) -> Option<u32>,
    ) -> Result<(Generation, u64), Malformed> {
        let (mut rest, mut last_two) = (Reader(name), [name; 2]);
        while !rest.0.is_empty() {
            last_two = [last_two[1], rest.0];
            rest.element()?;
        }
        let components = &name[..name.len() - last_two[0].len()];
        let mut tail = Reader(last_two[0]);
        let (number, generation) = read_generation(tail.expect(COMPONENT)?).ok_or(Malformed)?;
        let id = tail.number(COMPONENT)?;
        let title = handle(TitleName { components, number }).ok_or(Malformed)?;
        let generation = Generation {
            id: generation.id.with_title(title),
            ..generation
        };
        Ok((generation, id))
    }

    pub fn size(&self) -> usize {
        element_size(self.length())
    }

    pub fn put(&self, out: &mut Vec<u8>) {
        put_head(out, NAME, self.length());
        out.extend_from_slice(self.prefix);
        put_element(out, COMPONENT, &self.text[..self.text_length]);
        put_number(out, COMPONENT, self.id);
    }

    fn length(&self) -> usize {
        self.prefix.len() + element_size(self.text_length) + element_size(number_size(self.id))
    }
}

fn read_generation(text: &[u8]) -> Option<(Option<u32>, Generation)> {
    let (mut fields, mut count) = ([0; 5], 0);
    for digits in text.split(|&byte| byte == b'.') {
        *fields.get_mut(count)? = decimal(digits)?;
        count += 1;
    }
    let (title, level, segment, index, size) = match fields[..count] {
        [title, level, segment, index, size] => (Some(title), level, segment, index, size),
        [segment, index, size] => (None, 0, segment, index, size),
        _ => return None,
    };
    let generation = Generation {
        id: ObjectId::new(title.unwrap_or(0), level, segment)?.generation(index)?,
        size: size.try_into().ok()?,
    };
    Some((title, generation))
}

/// Only the form that [`Name::new`] writes, since a reply must repeat a name byte for byte.
fn decimal(digits: &[u8]) -> Option<u32> {
    if matches!(digits, [] | [b'0', _, ..]) {
        return None;
    }
    digits.iter().try_fold(0u32, |sum, &digit| {
        sum.checked_mul(10)?
            .checked_add(char::from(digit).to_digit(10)?)
    })
}

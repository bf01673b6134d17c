//! An XML document as a tree of elements, without its text but for that of `BaseURL`.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::text::count_line_ends;
use crate::xml::{attributes, invalid};
use crate::{Error, Result, limits, quote};

pub(super) struct Element<'a> {
    start: BytesStart<'a>,
    pub text: String,
    pub line: usize,
    children: Vec<Element<'a>>,
}

impl<'a> Element<'a> {
    /// The root.
    pub fn parse(xml: &'a str) -> Result<Self> {
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let (mut open, mut line, mut counted): (Vec<Self>, _, _) = (Vec::new(), 1, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, xml.len());
            line += count_line_ends(
                &xml.as_bytes()[std::mem::replace(&mut counted, position)..position],
            );
            let located = |error: Error| error.at_line(line);
            match reader.read_event().map_err(invalid).map_err(located)? {
                Event::Start(start) => {
                    limits::check("levels of nesting", open.len() + 1, limits::NESTING)
                        .map_err(located)?;
                    open.push(Self {
                        start,
                        text: String::new(),
                        line,
                        children: Vec::new(),
                    });
                }
                Event::End(_) => match (open.pop(), open.last_mut()) {
                    (Some(child), Some(parent)) => parent.children.push(child),
                    (root, _) => {
                        return root.ok_or_else(|| located(invalid("an end with no start")));
                    }
                },
                Event::Text(text) => {
                    if let Some(url) = open.last_mut().filter(|element| element.is("BaseURL")) {
                        let text = text.decode().map_err(invalid)?;
                        url.text += unescape(&text).map_err(invalid)?.trim();
                    }
                }
                Event::Eof => {
                    return Err(located(Error::new(
                        "the file ends inside an element, so it is cut short",
                    )));
                }
                _ => {}
            }
        }
    }

    pub fn is(&self, name: &str) -> bool {
        self.start.local_name().as_ref() == name.as_bytes()
    }

    pub fn children(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    /// An attribute, unless it is absent or empty.
    pub fn get(&self, name: &str) -> Result<Option<String>> {
        let [value] = attributes(&self.start, [name]).map_err(|error| error.at_line(self.line))?;
        Ok(Some(value).filter(|value| !value.is_empty()))
    }

    pub fn parsed<T>(&self, name: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>> {
        let unreadable = |text: &str| {
            Error::new(format!("cannot read {name}={}", quote(text))).at_line(self.line)
        };
        let value = self
            .get(name)?
            .map(|text| parse(text.trim()).ok_or_else(|| unreadable(&text)));
        value.transpose()
    }

    pub fn count(&self, name: &str) -> Result<Option<u64>> {
        self.parsed(name, |text| text.parse().ok())
    }
}

//! GML, as the Internet Topology Zoo, NetworkX, igraph and yEd write it: keys, each followed by a
//! number, a quoted string or a list in brackets.

use std::borrow::Cow;

use quick_xml::escape::unescape;

use super::Topology;
use super::graph::{Graph, Item, Key};
use crate::text::{composed, count_line_ends};
use crate::units::is_one_of;
use crate::{Error, Result, Text, limits, quote};

/// The bytes of `&#x10ffff;`.
const LONGEST_ENTITY: usize = 10;
const FORM: &str =
    "each key is followed by a number, a string in quotation marks, or a list in [ ]";

#[derive(Clone, Copy, PartialEq)]
enum Value<'a> {
    Plain(&'a str),
    List,
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub(super) struct Parser<'a> {
    rest: &'a str,
    line: usize,
    /// The lists that are open.
    depth: usize,
}

/// The place of the key `graph`, if it opens a list at the start of a line or after other keys.
pub(super) fn start(text: &Text) -> Option<Parser<'_>> {
    let at = |line, rest| Parser {
        rest,
        line,
        depth: 0,
    };
    let mut parser = at(1, text.as_str());
    loop {
        parser.skip_space();
        let before = parser;
        match parser.entry() {
            Ok(Some((key, Value::List))) if key.eq_ignore_ascii_case("graph") => {
                return Some(before);
            }
            Ok(Some((_, Value::Plain(value)))) if !value.starts_with('{') => {}
            _ => break,
        }
    }
    // A title breaks the pairs above the graph. In DOT, `graph [` stands inside braces.
    let mut rest = text.as_str();
    for (number, line) in text.lines().take_while(|(_, line)| !line.contains('{')) {
        let (first, after) = line
            .trim()
            .split_at_checked("graph".len())
            .unwrap_or_default();
        if first.eq_ignore_ascii_case("graph") && ["", "["].contains(&after.trim()) {
            let parser = at(number, rest);
            return matches!({ parser }.entry(), Ok(Some((_, Value::List)))).then_some(parser);
        }
        rest = rest.get(line.len() + 1..)?;
    }
    None
}

pub(super) fn parse(text: &Text, mut parser: Parser) -> Result<Topology> {
    parser
        .document()
        .map_err(|error| error.at_line(parser.line))?
        .build(text)
}

impl<'a> Parser<'a> {
    fn advance(&mut self, bytes: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(bytes);
        self.line += count_line_ends(passed.as_bytes());
        passed
    }

    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(ends).unwrap_or(self.rest.len()))
    }

    fn skip_space(&mut self) {
        self.take_until(|c| !c.is_whitespace());
        while self.rest.starts_with('#') {
            self.take_until(|c| c == '\n');
            self.take_until(|c| !c.is_whitespace());
        }
    }

    fn word(&mut self) -> &'a str {
        self.take_until(|c| c.is_whitespace() || matches!(c, '[' | ']' | '"' | '#'))
    }

    /// The next key and its value, or `None` at the end of the list.
    fn entry(&mut self) -> Result<Option<(&'a str, Value<'a>)>> {
        self.skip_space();
        match (self.rest.chars().next(), self.depth) {
            (None, 0) => return Ok(None),
            (None, _) => return Err(cut_short("a list")),
            (Some(']'), 1..) => {
                self.advance(1);
                self.depth -= 1;
                return Ok(None);
            }
            _ => {}
        }
        let ahead = self.rest;
        let key = self.word();
        let is_key = key.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && key
                .chars()
                .all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '.'));
        if !is_key {
            let found = ahead.lines().next().unwrap_or(ahead);
            return Err(
                Error::new(format!("{} stands where GML has a key", quote(found))).help(FORM),
            );
        }
        Ok(Some((key, self.value(key)?)))
    }

    fn value(&mut self, key: &str) -> Result<Value<'a>> {
        let line = self.line;
        self.skip_space();
        match self.rest.chars().next() {
            Some('[') => {
                self.advance(1);
                self.depth += 1;
                limits::check("levels of nesting", self.depth, limits::NESTING)?;
                Ok(Value::List)
            }
            // An editor may have curled the quotation marks.
            Some(opening @ ('"' | '“')) => {
                let closing = if opening == '"' { '"' } else { '”' };
                self.advance(opening.len_utf8());
                let string = self.take_until(|c| c == closing);
                if self.rest.is_empty() {
                    return Err(cut_short("a string").at_line(line));
                }
                self.advance(closing.len_utf8());
                Ok(Value::Plain(string))
            }
            _ => match self.word() {
                // A word on a later line is the next key.
                word if word.is_empty()
                    || (self.line > line && word.starts_with(char::is_alphabetic)) =>
                {
                    Err(Error::new(format!("the key {} has no value", quote(key)))
                        .at_line(line)
                        .help(FORM))
                }
                word => Ok(Value::Plain(word)),
            },
        }
    }

    fn skip_list(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth {
            self.entry()?;
        }
        Ok(())
    }

    fn document(&mut self) -> Result<Graph> {
        self.entry()?;
        let graph = self.graph()?;
        while let Some((key, value)) = self.entry()? {
            if is_one_of(key, &["graph", "node", "edge"]) {
                return Err(Error::new(format!(
                    "{} stands after the end of the graph",
                    quote(key)
                ))
                .help("keep one graph in the file, and look for a ] too many"));
            }
            if value == Value::List {
                self.skip_list()?;
            }
        }
        Ok(graph)
    }

    fn graph(&mut self) -> Result<Graph> {
        let (mut graph, mut directed) = (Graph::default(), false);
        while let Some((key, value)) = self.entry()? {
            match value {
                Value::List if is_one_of(key, &["node"]) => {
                    graph.push_node(self.item("node", &["id"])?)?
                }
                Value::List if is_one_of(key, &["edge"]) => {
                    graph.push_edge(self.item("edge", &["source", "target"])?)?
                }
                Value::List => self.skip_list()?,
                Value::Plain(flag) if is_one_of(key, &["directed"]) => {
                    directed = is_one_of(flag, &["1", "true"])
                }
                Value::Plain(_) => {}
            }
        }
        graph
            .edges
            .iter_mut()
            .for_each(|edge| edge.directed = directed);
        Ok(graph)
    }

    /// A node or an edge, which must have each of the keys `ids` once.
    fn item(&mut self, kind: &str, ids: &[&str]) -> Result<Item> {
        let mut item = Item {
            line: self.line,
            ..Item::default()
        };
        let mut found = [None, None];
        while let Some((key, value)) = self.entry()? {
            let id = ids.iter().position(|id| id.eq_ignore_ascii_case(key));
            match (value, id) {
                (Value::List, _) if is_one_of(key, &["node", "edge", "graph"]) => {
                    return Err(Error::new(format!(
                        "{} stands inside the {kind} of line {}",
                        quote(key),
                        item.line
                    ))
                    .help(
                        "close each node and edge with ], and keep one graph with no groups in it",
                    ));
                }
                (Value::List, _) if kind == "node" && is_one_of(key, &["graphics"]) => {
                    self.position(&mut item)?
                }
                (Value::List, _) => self.skip_list()?,
                (Value::Plain(value), Some(id)) => {
                    if found[id].replace(unescaped(value)).is_some() {
                        return Err(
                            Error::new(format!("the {kind} has a second {key}")).help("remove one")
                        );
                    }
                }
                (Value::Plain(value), None) => {
                    if let Some(key) = Key::named(key) {
                        item.set(key, unescaped(value));
                    }
                }
            }
        }
        if let Some((id, _)) = ids.iter().zip(&found).find(|(_, found)| found.is_none()) {
            return Err(Error::new(format!("the {kind} has no {id}"))
                .at_line(item.line)
                .help(format!("add one, as in \"{id} 0\"")));
        }
        [item.id, item.target] = found.map(Option::unwrap_or_default);
        Ok(item)
    }

    /// The `x` and `y` of a list `graphics`.
    fn position(&mut self, node: &mut Item) -> Result<()> {
        while let Some((name, value)) = self.entry()? {
            match (value, Key::named(name)) {
                (Value::List, _) => self.skip_list()?,
                (Value::Plain(value), Some(key)) if is_one_of(name, &["x", "y"]) => {
                    node.set(key, value.into())
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn cut_short(inside: &str) -> Error {
    Error::new(format!("the file ends inside {inside}, so it is cut short"))
        .help("get the whole file, or add the ] or \" that is missing")
}

/// Strings spell characters as XML does, but the Topology Zoo also leaves `&` bare.
fn unescaped(string: &str) -> String {
    let mut parts = string.split('&');
    let mut text = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let entity = part
            .split_once(';')
            .filter(|(name, _)| name.len() + 2 <= LONGEST_ENTITY);
        let known = entity.and_then(|(name, rest)| {
            Some((
                unescape(&format!("&{name};")).map(Cow::into_owned).ok()?,
                rest,
            ))
        });
        let (character, rest) = known.unwrap_or(("&".into(), part));
        text.extend([&character, rest]);
    }
    composed(&text).into_owned()
}

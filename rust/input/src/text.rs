//! The one way from a user's file to text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::cause;
pub use crate::structure::{check_nesting, check_values};
use crate::{Error, Result, limits, quote};

/// The contents of a file, with no byte-order mark, with `\n` for every line end, and [`composed`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    path: PathBuf,
    contents: String,
    /// The contents before they were composed, if that changed them.
    written: Option<String>,
}

impl Text {
    /// Text that is already in memory. Errors will call it `name`.
    pub fn from_str(name: impl AsRef<Path>, contents: &str) -> Self {
        Self::new(name.as_ref(), contents.to_owned())
    }

    fn new(path: &Path, contents: String) -> Self {
        let written = normalize(contents);
        let (contents, written) = match composed(&written) {
            Cow::Owned(contents) => (contents, Some(written)),
            Cow::Borrowed(_) => (written, None),
        };
        Self {
            path: path.to_owned(),
            contents,
            written,
        }
    }

    /// The contents with their accents as the file has them, for a file that holds paths. It has
    /// the same lines as [`as_str`](Self::as_str), at other offsets.
    pub fn as_written(&self) -> &str {
        self.written.as_ref().unwrap_or(&self.contents)
    }

    /// The contents.
    pub fn as_str(&self) -> &str {
        &self.contents
    }

    /// The path or name that errors give.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line, counted from 1, of a byte offset into [`as_str`](Self::as_str).
    ///
    /// It counts from the start of the text: call it for an error, not for every record.
    pub fn line_of(&self, offset: usize) -> usize {
        1 + count_line_ends(&self.contents.as_bytes()[..offset.min(self.contents.len())])
    }

    /// The lines, each with its number.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.contents.lines())
    }

    /// `error`, placed at a line of this text.
    pub fn locate(&self, line: usize, error: Error) -> Error {
        error.in_file(&self.path).at_line(line)
    }
}

/// `text` in Unicode's form NFC, so that a name is the same whether its `ü` was saved as one
/// character or, as macOS does in file names, as two.
pub fn composed(text: &str) -> Cow<'_, str> {
    match text.is_ascii() || is_nfc(text) {
        true => text.into(),
        false => text.nfc().collect(),
    }
}

pub(crate) fn count_line_ends(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// Reads and decodes a file. One that is missing, unreadable or too large is bad input.
pub fn read(path: impl AsRef<Path>) -> Result<Text> {
    read_at_most(path.as_ref(), limits::FILE_BYTES)
}

/// Reads a file as it is, whether or not it is text, up to [`limits::FILE_BYTES`].
pub fn read_bytes(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    bytes_at_most(path.as_ref(), limits::FILE_BYTES)
}

pub(crate) fn read_at_most(path: &Path, limit: usize) -> Result<Text> {
    decode(bytes_at_most(path, limit)?, path)
}

fn bytes_at_most(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let unreadable = |error| unreadable(path, error);
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    check_size(length, limit, path)?;

    // A pipe states no length, so the reading is bounded too.
    let mut bytes = Vec::with_capacity(length as usize);
    (&file)
        .take(limit as u64)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    let more = (&file).read(&mut [0]).map_err(unreadable)?;
    check_size((bytes.len() + more) as u64, limit, path)?;
    Ok(bytes)
}

pub(crate) fn unreadable(path: &Path, error: io::Error) -> Error {
    Error::new(format!("cannot read {}: {}", path.display(), cause(&error)))
}

fn check_size(length: u64, limit: usize, path: &Path) -> Result<()> {
    limits::check("bytes in the file", length, limit).map_err(|error| error.in_file(path))
}

/// Decodes UTF-8, UTF-16 with or without a byte-order mark, Windows-1252, or what an XML file
/// declares. Errors will call it `name`.
pub fn decode(bytes: impl Into<Vec<u8>>, name: impl AsRef<Path>) -> Result<Text> {
    let (bytes, path) = (bytes.into(), name.as_ref());
    check_size(bytes.len() as u64, limits::FILE_BYTES, path)?;
    let contents = to_unicode(bytes).map_err(|error| error.in_file(path))?;
    let text = Text::new(path, without_brites_zeros(contents));
    if let Some(offset) = text.contents.find('\0') {
        let error = Error::new("the file holds a zero byte, so it is damaged or is not text");
        return Err(text.locate(
            text.line_of(offset),
            error.help("save it as plain text in UTF-8"),
        ));
    }
    Ok(text)
}

/// BRITE's C++ version ends the description of each model, above the nodes, with a zero byte.
fn without_brites_zeros(mut text: String) -> String {
    if text
        .trim_start_matches('\u{feff}')
        .starts_with("Topology: (")
        && let Some(nodes) = text.find("Nodes: (")
    {
        let header = text[..nodes].replace('\0', "");
        text.replace_range(..nodes, &header);
    }
    text
}

/// Files that get passed for text, by their first bytes: what each is, and what to do.
const NOT_TEXT: [(&[u8], &str, &str); 8] = [
    (b"\x1f\x8b", "compressed with gzip", "unpack it with gunzip"),
    (b"\xfd7zXZ", "compressed with xz", "unpack it with unxz"),
    (
        b"PK\x03\x04",
        "a workbook or a zip archive",
        "save it as CSV, or unpack it",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an Office document",
        "save it as CSV or plain text",
    ),
    (b"{\\rtf", "rich text", "save it as plain text"),
    (b"\xff\xfe\0\0", "in UTF-32", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32", "save it as UTF-8"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer",
        "get its contents with `git lfs pull`",
    ),
];

fn to_unicode(bytes: Vec<u8>) -> Result<String> {
    if let Some((_, kind, help)) = NOT_TEXT.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Error::new(format!("the file is {kind}")).help(help));
    }
    if let Some(encoding) = utf16_order(&bytes) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        return text.map(String::from).ok_or_else(|| {
            Error::new("the file starts as UTF-16, but is cut short or goes on in another encoding")
                .help("save it as UTF-8")
        });
    }
    String::from_utf8(bytes).or_else(|error| {
        let bytes = error.as_bytes();
        if bytes.starts_with("\u{feff}".as_bytes()) {
            let line = 1 + count_line_ends(&bytes[..error.utf8_error().valid_up_to()]);
            return Err(
                Error::new("the file is marked as UTF-8, but this line is not UTF-8").at_line(line),
            );
        }
        match declared_encoding(bytes) {
            Some(label) => from_declared(bytes, label),
            None => from_windows_1252(bytes),
        }
    })
}

/// The `encoding` in an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(rest.split(|&byte| byte == b'>').next()?).ok()?;
    declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)
}

fn from_declared(bytes: &[u8], label: &str) -> Result<String> {
    // Python writes `latin-1` and `iso8859_2`, which the WHATWG's list lacks.
    let spellings = [label.to_owned(), label.replace(['-', '_'], "")];
    let encoding = spellings
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    let problem = match encoding {
        // An editor that saves in another encoding leaves the declaration as it was.
        Some(encoding) if [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252].contains(&encoding) => {
            return from_windows_1252(bytes);
        }
        Some(encoding) => match encoding.decode_without_bom_handling_and_without_replacement(bytes)
        {
            Some(text) => return Ok(text.into()),
            None => "but is in another",
        },
        None => "which netcod does not know",
    };
    let message = format!("the file declares the encoding {}, {problem}", quote(label));
    Err(Error::new(message).at_line(1).help("save it as UTF-8"))
}

/// Decodes line by line, so that a name is the same in the parts of a file that two editors saved.
fn from_windows_1252(bytes: &[u8]) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        if let Ok(line) = str::from_utf8(line) {
            text.push_str(line);
            continue;
        }
        // A garbled comment does no harm. Western words have no long runs of accents; other scripts do.
        let data = line.split(|&byte| byte == b'#').next().unwrap_or(line);
        let holds_utf8 = data.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        let is_other_script = data
            .windows(4)
            .any(|run| run.iter().all(|byte| !byte.is_ascii()));
        if holds_utf8 || is_other_script {
            let number = 1 + count_line_ends(normalize(text).as_bytes());
            let error = Error::new(
                "the line is neither UTF-8 nor Windows-1252: it mixes them, or is in another code page",
            );
            return Err(error.at_line(number).help("save the file as UTF-8"));
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
    }
    Ok(text)
}

/// Without a mark, UTF-16 shows in the zero half of every digit, space and line end.
pub(crate) fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] => return Some(UTF_16LE),
        [0xfe, 0xff, ..] => return Some(UTF_16BE),
        _ => {}
    }
    let units = bytes.chunks_exact(2).take(4096);
    let ascii = |low: usize| {
        units
            .clone()
            .filter(|unit| unit[1 - low] == 0 && (1..0x80).contains(&unit[low]))
            .count()
    };
    let (little, big) = (ascii(0), ascii(1));
    (little.max(big) * 8 > units.len()).then_some(if little >= big { UTF_16LE } else { UTF_16BE })
}

fn normalize(mut text: String) -> String {
    // Joined files carry a mark in the middle, and DOS tools end a file with Ctrl-Z.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if !text.contains('\r') {
        return text;
    }
    let mut unix = String::with_capacity(text.len());
    let mut rest = text.as_str();
    while let Some((line, after)) = rest.split_once('\r') {
        unix.push_str(line);
        // A file converted to Windows line ends twice has `\r\r\n`.
        if !after.starts_with('\n') && !after.starts_with("\r\n") {
            unix.push('\n');
        }
        rest = after;
    }
    unix + rest
}

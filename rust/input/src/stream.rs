//! A file that may be larger than memory, and may be compressed: its bytes, and then its text.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use encoding_rs::DecoderResult;
use flate2::bufread::MultiGzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::text::{self, count_line_ends, unreadable};
use crate::{Error, Result, Text, limits};

/// A file of up to this size is read in one piece.
const FIRST_PIECE: usize = 4 << 20;
const PIECE: usize = 256 << 10;

/// Hashes a file as it is read.
struct Hashing(File, Rc<RefCell<blake3::Hasher>>);

impl Read for Hashing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        self.1.borrow_mut().update(&buffer[..length]);
        Ok(length)
    }
}

/// All frames of a zstd file. The library reads one.
struct Zstd {
    source: BufReader<Hashing>,
    frame: FrameDecoder,
    is_open: bool,
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.is_open || self.frame.can_collect() == 0 {
            if self.is_open && !self.frame.is_finished() {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                self.frame
                    .decode_blocks(&mut self.source, one)
                    .map_err(io::Error::other)?;
                continue;
            }
            let stated = self.frame.get_checksum_from_data().filter(|_| self.is_open);
            if stated.is_some_and(|sum| Some(sum) != self.frame.get_calculated_checksum()) {
                return Err(io::Error::other("its checksum does not match"));
            }
            self.is_open = false;
            if self.source.fill_buf()?.is_empty() {
                return Ok(0);
            }
            match self.frame.reset(&mut self.source) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    io::copy(&mut (&mut self.source).take(length.into()), &mut io::sink())?;
                }
                started => self.is_open = started.map(|()| true).map_err(io::Error::other)?,
            }
        }
        self.frame.read(buffer)
    }
}

/// A file's bytes, unpacked if it is compressed with gzip or zstd.
pub(crate) struct Bytes {
    path: PathBuf,
    reader: Box<dyn Read>,
    hasher: Rc<RefCell<blake3::Hasher>>,
    pub is_compressed: bool,
    unpacked: u64,
    /// What has been read and not yet taken.
    pub held: Vec<u8>,
    pub has_ended: bool,
}

impl Bytes {
    /// Reads the first piece.
    pub fn open(path: &Path) -> Result<Self> {
        let unreadable = |error| unreadable(path, error);
        let (file, hasher) = (File::open(path).map_err(unreadable)?, Rc::default());
        let length = file.metadata().map_err(unreadable)?.len();
        limits::check("bytes in the file", length, limits::TRACE_BYTES)
            .map_err(|error| error.in_file(path))?;
        let mut source = BufReader::with_capacity(1 << 16, Hashing(file, Rc::clone(&hasher)));
        let (is_compressed, reader): (_, Box<dyn Read>) =
            match source.fill_buf().map_err(unreadable)? {
                [0x1f, 0x8b, ..] => (true, Box::new(MultiGzDecoder::new(source))),
                [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                    let frame = FrameDecoder::new();
                    (
                        true,
                        Box::new(Zstd {
                            source,
                            frame,
                            is_open: false,
                        }),
                    )
                }
                _ => (false, Box::new(source)),
            };
        let mut bytes = Self {
            path: path.to_owned(),
            reader,
            hasher,
            is_compressed,
            unpacked: 0,
            held: Vec::new(),
            has_ended: false,
        };
        bytes.read(FIRST_PIECE)?;
        Ok(bytes)
    }

    /// Adds the next piece to what is held.
    pub fn read_on(&mut self) -> Result<()> {
        self.read(PIECE)
    }

    fn read(&mut self, wanted: usize) -> Result<()> {
        let read = (&mut self.reader)
            .take(wanted as u64)
            .read_to_end(&mut self.held);
        let length = read.map_err(|error| match self.is_compressed {
            true => Error::new(format!(
                "the compressed file is damaged or cut short: {error}"
            ))
            .in_file(&self.path),
            false => unreadable(&self.path, error),
        })?;
        self.has_ended = length < wanted;
        self.unpacked += length as u64;
        if self.unpacked > limits::UNPACKED_BYTES + limits::EXPANSION * self.hasher.borrow().count()
        {
            let message = format!(
                "the file unpacks to over {} times its size, which is the limit",
                limits::EXPANSION
            );
            return Err(Error::new(message)
                .in_file(&self.path)
                .help("if it is sound, unpack it first"));
        }
        limits::check("bytes in the file", self.unpacked, limits::TRACE_BYTES)
            .map_err(|error| error.in_file(&self.path))
    }

    /// The BLAKE3 hash of the file as it is stored, once all is read.
    pub fn hash(&self) -> String {
        self.hasher.borrow().finalize().to_hex().to_string()
    }
}

/// A file's text, in pieces of whole lines.
pub(crate) struct Pieces {
    pub bytes: Bytes,
    utf16: Option<encoding_rs::Decoder>,
    /// The start of a line, no longer in UTF-16.
    rest: Vec<u8>,
    line: usize,
}

impl Pieces {
    pub fn new(bytes: Bytes) -> Self {
        let utf16 = text::utf16_order(&bytes.held).filter(|_| !bytes.has_ended);
        Self {
            utf16: utf16.map(|order| order.new_decoder_without_bom_handling()),
            bytes,
            rest: Vec::new(),
            line: 1,
        }
    }

    /// The next piece, and the number of its first line. The first is there even in an empty file.
    pub fn next(&mut self) -> Result<Option<(Text, usize)>> {
        if self.line > 1 && self.bytes.has_ended {
            return Ok(None);
        }
        let end = loop {
            if self.bytes.held.is_empty() && !self.bytes.has_ended {
                self.bytes.read_on()?;
            }
            self.take_held()?;
            if self.bytes.has_ended {
                break self.rest.len();
            }
            let end = self.end_of_lines();
            let open = limits::check("bytes in a line", self.rest.len() - end, limits::LINE_BYTES);
            open.map_err(|error| {
                error
                    .in_file(&self.bytes.path)
                    .at_line(self.line + count_line_ends(&self.rest[..end]))
            })?;
            if end > 0 {
                break end;
            }
        };
        let rest = self.rest.split_off(end);
        let text = text::decode(std::mem::replace(&mut self.rest, rest), &self.bytes.path);
        let first = self.line;
        let text = text.map_err(|error| match error.line() {
            Some(line) => error.at_line(first + line - 1),
            None => error,
        })?;
        self.line += count_line_ends(text.as_str().as_bytes()).max(1);
        Ok(Some((text, first)))
    }

    fn take_held(&mut self) -> Result<()> {
        let held = &mut self.bytes.held;
        let Some(decoder) = &mut self.utf16 else {
            self.rest.append(held);
            return Ok(());
        };
        let mut text = String::with_capacity(2 * held.len() + 16);
        let (outcome, _) =
            decoder.decode_to_string_without_replacement(held, &mut text, self.bytes.has_ended);
        held.clear();
        self.rest.extend(text.bytes());
        let damaged = || {
            Error::new("the file starts as UTF-16, but is not that throughout")
                .in_file(&self.bytes.path)
        };
        (outcome == DecoderResult::InputEmpty)
            .then_some(())
            .ok_or_else(damaged)
    }

    /// Where the last whole line ends, outside quotation marks if that can be.
    fn end_of_lines(&self) -> usize {
        let after =
            |end: u8, bytes: &[u8]| bytes.iter().rposition(|&byte| byte == end).map(|at| at + 1);
        // A carriage return at the very end may be half of a line end.
        let whole = &self.rest[..self.rest.len().saturating_sub(2)];
        let end = after(b'\n', &self.rest)
            .or_else(|| after(b'\r', whole))
            .unwrap_or(0);
        let lines = &self.rest[..end];
        let is_open = lines.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        let before_quote = || after(b'\n', &lines[..after(b'"', lines)?]);
        is_open
            .then(before_quote)
            .flatten()
            .filter(|&at| self.rest.len() - at < PIECE)
            .unwrap_or(end)
    }
}

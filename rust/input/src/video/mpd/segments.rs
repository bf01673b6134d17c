//! One representation's segments: how many there are, how long they last, and their sizes.

use std::path::Path;

use super::check_shape;
use super::tree::Element;
use crate::{Error, Result};

/// A stated size of over this many times its representation's usual one has the wrong prefix. AStream's
/// own Big Buck Bunny says Mbits for Kbits in places.
const MISPRINTED: f64 = 200.0;

/// The units of AStream's element `SegmentSize`, in bits.
const SCALES: [(&str, f64); 6] = [
    ("bits", 1.0),
    ("Kbits", 1024.0),
    ("Mbits", 1024.0 * 1024.0),
    ("bytes", 8.0),
    ("KB", 8.0 * 1024.0),
    ("MB", 8.0 * 1024.0 * 1024.0),
];

pub(super) struct Representation<'a> {
    /// Its element, and those that it inherits from.
    pub scopes: [&'a Element<'a>; 4],
    pub name: &'a str,
    pub bitrate: u64,
    /// The period's seconds.
    pub length: Option<f64>,
}

pub(super) struct Timing {
    pub seconds: f64,
    /// When each segment starts, in the MPD's timescale.
    pub starts: Vec<u64>,
}

impl<'a> Representation<'a> {
    /// The templates and lists that apply, the nearest first.
    fn rules(&self) -> impl Iterator<Item = &'a Element<'a>> {
        let own = |scope: &'a Element<'a>| {
            scope
                .children("SegmentTemplate")
                .chain(scope.children("SegmentList"))
        };
        self.scopes.into_iter().flat_map(own)
    }

    fn inherited<T>(&self, get: impl Fn(&Element) -> Result<Option<T>>) -> Result<Option<T>> {
        self.rules()
            .find_map(|rule| get(rule).transpose())
            .transpose()
    }

    fn urls(&self) -> Vec<&'a Element<'a>> {
        let lists = self
            .rules()
            .map(|rule| Vec::from_iter(rule.children("SegmentURL")));
        lists
            .into_iter()
            .find(|urls| !urls.is_empty())
            .unwrap_or_default()
    }

    fn error(&self, message: &str) -> Error {
        Error::new(message).at_line(self.scopes[0].line)
    }

    pub fn timing(&self) -> Result<Timing> {
        let scale = self
            .inherited(|rule| rule.count("timescale"))?
            .unwrap_or(1)
            .max(1) as f64;
        if let Some(timeline) = self
            .rules()
            .find_map(|rule| rule.children("SegmentTimeline").next())
        {
            return self.follow(timeline, scale);
        }
        let ticks = self
            .inherited(|rule| rule.count("duration"))?
            .filter(|&ticks| ticks > 0);
        let ticks = ticks.ok_or_else(|| {
            let help = "an index inside the media files is not read; use an MPD with a SegmentTemplate or a SegmentList";
            self.error("the MPD does not say how long a segment is").help(help)
        })?;
        let seconds = ticks as f64 / scale;
        let count = match (self.urls().len(), self.length) {
            (0, Some(length)) => (length / seconds - 1e-6).ceil() as u64,
            (0, None) => return Err(self.error("the MPD does not say how long the video is")),
            (listed, _) => listed as u64,
        };
        check_shape(0, count)?;
        Ok(Timing {
            seconds,
            starts: (0..count)
                .map(|number| number.saturating_mul(ticks))
                .collect(),
        })
    }

    fn follow(&self, timeline: &Element, scale: f64) -> Result<Timing> {
        let (mut starts, mut lengths, mut now) = (Vec::new(), Vec::new(), 0_u64);
        for entry in timeline.children("S") {
            now = entry.count("t")?.unwrap_or(now);
            let ticks = entry
                .count("d")?
                .filter(|&ticks| ticks > 0)
                .ok_or_else(|| self.error("a segment has no duration"))?;
            let count = match entry
                .parsed("r", |text| text.parse::<i64>().ok())?
                .unwrap_or(0)
            {
                repeats @ 0.. => repeats as u64 + 1,
                // To the period's end.
                _ => {
                    let played = now.saturating_sub(starts.first().copied().unwrap_or(now));
                    ((self.length.unwrap_or(0.0) * scale - played as f64) / ticks as f64).ceil()
                        as u64
                }
            };
            check_shape(0, count.saturating_add(starts.len() as u64))?;
            for _ in 0..count {
                starts.push(now);
                lengths.push(ticks as f64 / scale);
                now = now.saturating_add(ticks);
            }
        }
        // The last is often short.
        let whole = &lengths[..lengths.len().saturating_sub(1).max(1).min(lengths.len())];
        let seconds = whole.iter().sum::<f64>() / whole.len().max(1) as f64;
        match whole
            .iter()
            .all(|length| (length / seconds - 1.0).abs() <= 0.1)
        {
            true => Ok(Timing { seconds, starts }),
            false => Err(self.error(
                "the segments' durations differ by over a tenth, and a video here has one for all",
            )),
        }
    }

    /// In bytes: as the MPD states them, or else as the segments' files have them, if all are there.
    /// Adds the lines of the sizes that it has corrected to `misprints`.
    pub fn sizes(
        &self,
        timing: &Timing,
        folder: &Path,
        misprints: &mut Vec<usize>,
    ) -> Result<Option<Vec<u64>>> {
        let usual = self.bitrate as f64 * timing.seconds / 8.0;
        let corrected = |element| {
            let bytes = stated_size(element)?;
            let is_misprinted = bytes as f64 > MISPRINTED * usual
                && element
                    .get("scale")?
                    .is_some_and(|scale| scale.starts_with('M'));
            misprints.extend(is_misprinted.then_some(element.line));
            Ok(if is_misprinted {
                bytes.div_ceil(1024)
            } else {
                bytes
            })
        };
        let stated: Vec<u64> = self.scopes[0]
            .children("SegmentSize")
            .map(corrected)
            .collect::<Result<_>>()?;
        if !stated.is_empty() {
            return Ok(Some(stated));
        }
        let bases = self
            .scopes
            .iter()
            .rev()
            .filter_map(|scope| scope.children("BaseURL").next());
        let base: String = bases.map(|base| &*base.text).collect();
        let of_file = |name: &str| {
            let local = [format!("{base}{name}"), name.to_owned()]
                .into_iter()
                .filter(|name| !name.starts_with('/'));
            local
                .filter_map(|name| folder.join(name).metadata().ok())
                .find(|file| file.is_file())
                .map(|file| file.len())
        };
        let of_url = |url: &&Element| {
            let range = url.parsed("mediaRange", |text| {
                let (first, last) = text.split_once('-')?;
                last.parse::<u64>()
                    .ok()?
                    .checked_sub(first.parse().ok()?)?
                    .checked_add(1)
            })?;
            Ok(range.or(url.get("media")?.and_then(|name| of_file(&name))))
        };
        let (urls, first) = (
            self.urls(),
            self.inherited(|rule| rule.count("startNumber"))?
                .unwrap_or(1),
        );
        match self.inherited(|rule| rule.get("media"))? {
            _ if !urls.is_empty() => urls.iter().map(of_url).collect(),
            Some(template) => {
                let of_segment = |(place, &start): (u64, &u64)| {
                    of_file(&self.expand(&template, first.saturating_add(place), start))
                };
                Ok((0..).zip(&timing.starts).map(of_segment).collect())
            }
            None => Ok(None),
        }
    }

    /// Fills in identifiers such as `$Number%04d$`.
    fn expand(&self, template: &str, number: u64, time: u64) -> String {
        let fill = |(place, part): (usize, &str)| {
            let (name, format) = part.split_once('%').unwrap_or((part, ""));
            let width = format.trim_end_matches('d').parse().unwrap_or(0).min(32);
            match name {
                _ if place % 2 == 0 => part.to_owned(),
                "RepresentationID" => self.name.to_owned(),
                "Number" => format!("{number:0width$}"),
                "Time" => format!("{time:0width$}"),
                "Bandwidth" => format!("{:0width$}", self.bitrate),
                _ => "$".to_owned(),
            }
        };
        template.split('$').enumerate().map(fill).collect()
    }
}

fn stated_size(element: &Element) -> Result<u64> {
    let scale = element.parsed("scale", |text| {
        Some(SCALES.iter().find(|scale| scale.0 == text)?.1)
    })?;
    let size = element.parsed("size", |text| {
        text.parse::<f64>().ok().filter(|&size| size >= 0.0)
    })?;
    let bits = size.zip(scale).map(|(size, scale)| size * scale);
    let missing = || Error::new("a SegmentSize needs a size and a scale").at_line(element.line);
    bits.map(|bits| (bits / 8.0).ceil() as u64)
        .ok_or_else(missing)
}

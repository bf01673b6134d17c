//! DASH's Media Presentation Description (ISO/IEC 23009-1): the video of one period.

mod segments;
mod tree;

use std::path::Path;
use std::time::Duration;

use self::segments::Representation;
use self::tree::Element;
use super::{Level, VideoFile, check_shape};
use crate::{Error, Result, Text, Warning, quote, units};

pub(super) fn parse(text: &Text) -> Result<VideoFile> {
    let root = Element::parse(text.as_str())?;
    let refuse = |cause: &str| Err(Error::new(cause).at_line(root.line));
    if !root.is("MPD") {
        return refuse("the XML is not a DASH MPD");
    }
    if root.get("type")?.as_deref() == Some("dynamic") {
        return refuse("the MPD is of a live stream, which is not modelled");
    }
    let [period] = Vec::from_iter(root.children("Period"))[..] else {
        return refuse("the MPD must have one Period");
    };
    let length = period
        .parsed("duration", seconds)?
        .or(root.parsed("mediaPresentationDuration", seconds)?);
    let (mut warnings, mut misprints) = (Vec::new(), Vec::new());
    let folder = text.path().parent().unwrap_or(Path::new(""));
    let (mut levels, mut duration, mut guessed) = (Vec::new(), None, 0);
    for (set, element) in video(period, &mut warnings)? {
        check_shape(levels.len() + 1, 0)?;
        let located = |message: &str| Error::new(message).at_line(element.line);
        if element.get("dependencyId")?.is_some() {
            return Err(located(
                "the representations are layers of one another, which is not modelled",
            ));
        }
        let bitrate = element
            .count("bandwidth")?
            .ok_or_else(|| located("the representation has no bandwidth"))?;
        let name = element
            .get("id")?
            .unwrap_or_else(|| units::format_rate(bitrate));
        let representation = Representation {
            scopes: [element, set, period, &root],
            name: &name,
            bitrate,
            length,
        };
        let timing = representation.timing()?;
        if (*duration.get_or_insert(timing.seconds) / timing.seconds - 1.0).abs() > 0.01 {
            return Err(located(
                "the representations' segments are of different durations",
            ));
        }
        let given = representation.sizes(&timing, folder, &mut misprints)?;
        guessed += usize::from(given.is_none());
        let even =
            || vec![(bitrate as f64 * timing.seconds / 8.0).ceil() as u64; timing.starts.len()];
        levels.push(Level {
            bytes: given.unwrap_or_else(even),
            name,
            bitrate,
        });
    }
    if let Some(&line) = misprints.first() {
        let message = format!(
            "{} segments would be hundreds of times their bandwidth's size, so their scale's M is read as K",
            misprints.len()
        );
        warnings.push(Warning::new(message).at_line(line));
    }
    if guessed > 0 {
        let message = format!(
            "{guessed} of {} representations have no sizes in the MPD and no files beside it, so each segment's follows from the bandwidth",
            levels.len()
        );
        warnings.push(Warning::new(message));
    }
    let counts = || levels.iter().map(|level| level.bytes.len());
    if let Some(fewest) = counts()
        .min()
        .filter(|&fewest| counts().any(|count| count != fewest))
    {
        warnings.push(Warning::new(format!(
            "the representations differ in length; the first {fewest} segments are used"
        )));
        levels
            .iter_mut()
            .for_each(|level| level.bytes.truncate(fewest));
    }
    Ok(VideoFile {
        segment_duration: Duration::try_from_secs_f64(duration.unwrap_or(0.0)).unwrap_or_default(),
        levels,
        warnings,
    })
}

/// The representations of video, each after its set. Sets in another codec than the first are
/// alternatives to it, and so are left out.
fn video<'a>(
    period: &'a Element<'a>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(&'a Element<'a>, &'a Element<'a>)>> {
    let (mut found, mut first_codec, mut others) = (Vec::new(), None, false);
    for set in period.children("AdaptationSet") {
        for element in set.children("Representation") {
            let inherited = |name| Ok::<_, Error>(element.get(name)?.or(set.get(name)?));
            let kind = inherited("contentType")?.or(inherited("mimeType")?);
            let codec =
                inherited("codecs")?.map(|codecs| codecs.chars().take(3).collect::<String>());
            let is_trick = set.children("EssentialProperty").next().is_some()
                && inherited("maxPlayoutRate")?.is_some();
            if kind.is_none_or(|kind| kind.starts_with("video"))
                && !is_trick
                && *first_codec.get_or_insert(codec.clone()) == codec
            {
                found.push((set, element));
            } else {
                others = true;
            }
        }
    }
    if others {
        let codec = first_codec
            .flatten()
            .map(|codec| format!(" in {}", quote(&codec)))
            .unwrap_or_default();
        warnings.push(Warning::new(format!(
            "only the video{codec} is fetched, and not the MPD's sound or other tracks"
        )));
    }
    Ok(found)
}

/// An xs:duration, such as `PT0H9M56.46S`.
fn seconds(text: &str) -> Option<f64> {
    let (date, time) = text
        .strip_prefix('P')
        .map(|rest| rest.split_once('T').unwrap_or((rest, "")))?;
    let mut sum = 0.0;
    let day = 86_400.0;
    for (mut rest, units) in [
        (date, [('Y', 365.0 * day), ('M', 30.0 * day), ('D', day)]),
        (time, [('H', 3600.0), ('M', 60.0), ('S', 1.0)]),
    ] {
        for (letter, length) in units {
            if let Some((number, after)) = rest.split_once(letter) {
                (sum, rest) = (sum + number.parse::<f64>().ok()? * length, after);
            }
        }
        rest.is_empty().then_some(())?;
    }
    (sum.is_finite() && sum > 0.0).then_some(sum)
}

//! Names, held as small numbers. [`crate::wire`] spells them out.

use std::fmt;

const INDEX_BITS: u32 = 18;
const SEGMENT_BITS: u32 = 18;
const REPRESENTATION_BITS: u32 = 4;
const TITLE_BITS: u32 = 24;

/// A content object: one segment of a video in one representation, or a file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(u64);

impl ObjectId {
    /// How many videos or files can be named.
    pub const TITLES: u32 = 1 << TITLE_BITS;
    /// How many representations a video can have.
    pub const REPRESENTATIONS: u32 = 1 << REPRESENTATION_BITS;
    /// How many a video of at most half as many segments as [`Self::SEGMENTS`] can have.
    pub(crate) const LEVELS: u32 = 2 * Self::REPRESENTATIONS;
    /// How many segments a video can have.
    pub const SEGMENTS: u32 = 1 << SEGMENT_BITS;
    /// How many generations an object can have.
    pub const GENERATIONS: u32 = 1 << INDEX_BITS;

    /// A video segment, or `None` if a number is out of range.
    pub fn new(title: u32, representation: u32, segment: u32) -> Option<Self> {
        let fits = title < Self::TITLES
            && representation < Self::REPRESENTATIONS
            && segment < Self::SEGMENTS;
        let stream = u64::from(title) << REPRESENTATION_BITS | u64::from(representation);
        fits.then_some(Self(stream << SEGMENT_BITS | u64::from(segment)))
    }

    /// A file: a title with one segment in one representation.
    pub fn file(title: u32) -> Option<Self> {
        Self::new(title, 0, 0)
    }

    /// The video's or file's number.
    pub fn title(self) -> u32 {
        (self.0 >> (SEGMENT_BITS + REPRESENTATION_BITS)) as u32
    }

    /// The representation's number, from 0 for the lowest bitrate.
    pub fn representation(self) -> u32 {
        (self.0 >> SEGMENT_BITS) as u32 % Self::REPRESENTATIONS
    }

    /// The segment's number, from 0.
    pub fn segment(self) -> u32 {
        self.0 as u32 % Self::SEGMENTS
    }

    /// As [`Self::new`], for up to [`Self::LEVELS`] representations. Those that have no number of
    /// their own share one, and take the upper half of its segments.
    pub(crate) fn of_level(title: u32, level: u32, segment: u32) -> Option<Self> {
        let upper = level / Self::REPRESENTATIONS * (Self::SEGMENTS / 2);
        Self::new(title, level % Self::REPRESENTATIONS, upper + segment)
    }

    /// The level and the segment that [`Self::of_level`] was given.
    pub(crate) fn level_and_segment(self) -> (usize, u32) {
        let (segment, half) = (self.segment(), Self::SEGMENTS / 2);
        let level = self.representation() + segment / half * Self::REPRESENTATIONS;
        (level as usize, segment % half)
    }

    /// The object's generation number `index`, or `None` if that is out of range.
    pub fn generation(self, index: u32) -> Option<GenerationId> {
        (index < Self::GENERATIONS).then_some(GenerationId(self.0 << INDEX_BITS | u64::from(index)))
    }
}

impl fmt::Debug for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "/{}/{}/{}",
            self.title(),
            self.representation(),
            self.segment()
        )
    }
}

/// What an Interest names: the paper's name prefix (n, g).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GenerationId(u64);

impl GenerationId {
    /// The object that this generation is part of.
    pub fn object(self) -> ObjectId {
        ObjectId(self.0 >> INDEX_BITS)
    }

    /// The generation's number within its object, from 0.
    pub fn index(self) -> u32 {
        self.0 as u32 % ObjectId::GENERATIONS
    }

    /// The same generation of another title, which must be below [`ObjectId::TITLES`].
    pub(crate) fn with_title(self, title: u32) -> Self {
        let shift = u64::BITS - TITLE_BITS;
        Self(u64::from(title) << shift | self.0 & ((1 << shift) - 1))
    }

    /// The name as one number, for use across a language boundary.
    pub fn to_bits(self) -> u64 {
        self.0
    }

    /// The reverse of [`Self::to_bits`]. Every number is a valid name.
    pub fn from_bits(bits: u64) -> Self {
        Self(bits)
    }
}

impl fmt::Debug for GenerationId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}/{}", self.object(), self.index())
    }
}

/// A generation's name and size. Packets carry both, so routers need no catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Generation {
    /// Its name.
    pub id: GenerationId,
    /// How many packets it holds.
    pub size: u16,
}

impl Generation {
    /// The number of the video or file that it is part of.
    #[inline]
    pub fn title(self) -> u32 {
        self.id.object().title()
    }

    /// A generation of one packet has nothing to be mixed with: it travels as plain NDN Data.
    pub fn is_plain(self) -> bool {
        self.size == 1
    }

    /// The length of the coding vector in this generation's packets.
    pub fn coefficients(self) -> usize {
        if self.is_plain() { 0 } else { self.size.into() }
    }
}

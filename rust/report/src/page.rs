//! One HTML page that needs no other file, and the figures and data stored beside it.

use std::collections::BTreeSet;

use netcod_input::Result;
use netcod_input::markup::escape;
use netcod_input::output::ResultDir;
use netcod_input::table::text_cell;

use super::{Claim, Figure, HitRateMap, Table, claim, plot};

/// The version of the page's files: their names, and the columns of the CSV files.
const FORMAT: u32 = 1;
const FIGURES: &str = "figures";

#[derive(Clone, Debug)]
enum Block {
    Heading(String),
    Paragraph(String),
    /// A file beside the page, and the words that lead to it.
    Link(&'static str, String),
    Tiles(Vec<(String, String)>),
    Table(Table),
    Figure(Figure),
    HitRateMap(HitRateMap),
}

/// A report. Its parts stand in the order in which they were added, but notices come first and claims
/// last. All text is escaped.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    notices: Vec<String>,
    blocks: Vec<Block>,
    claims: Vec<Claim>,
    slugs: BTreeSet<String>,
    files: Vec<(String, Vec<u8>)>,
}

impl Page {
    /// The page's own file.
    pub const FILE: &str = "report.html";
    /// The file of its claims.
    pub const CLAIMS: &str = "claims.csv";

    /// An empty page.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            notices: Vec::new(),
            blocks: Vec::new(),
            claims: Vec::new(),
            slugs: BTreeSet::new(),
            files: Vec::new(),
        }
    }

    /// Something that the reader must not miss, such as a damaged file or a changed set-up.
    pub fn notice(&mut self, text: impl Into<String>) -> &mut Self {
        self.notices.push(text.into());
        self
    }

    /// Starts a part of the page.
    pub fn heading(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Block::Heading(text.into()))
    }

    /// Adds text, unless it is empty.
    pub fn paragraph(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Block::Paragraph(text.into()))
    }

    /// A few headline values in large type, each under its label.
    pub(crate) fn tiles(
        &mut self,
        values: impl IntoIterator<Item = (String, String)>,
    ) -> &mut Self {
        self.add(Block::Tiles(values.into_iter().collect()))
    }

    /// Adds a table.
    pub fn table(&mut self, table: Table) -> &mut Self {
        self.add(Block::Table(table))
    }

    /// Figures that follow each other stand side by side. One with no points is left out.
    pub fn figure(&mut self, mut figure: Figure) -> &mut Self {
        if figure.points().next().is_none() {
            return self;
        }
        figure.slug = self.unique(&figure.slug);
        self.add(Block::Figure(figure))
    }

    /// Adds a picture of a network.
    pub fn map(&mut self, mut map: HitRateMap) -> &mut Self {
        map.slug = self.unique(&map.slug);
        self.add(Block::HitRateMap(map))
    }

    /// Adds a row to the table of claims.
    pub fn claim(&mut self, claim: Claim) -> &mut Self {
        self.claims.push(claim);
        self
    }

    /// A further file to store beside the page, such as a table's data.
    pub(crate) fn file(&mut self, name: &'static str, bytes: impl Into<Vec<u8>>) -> &mut Self {
        self.files.push((name.to_owned(), bytes.into()));
        self
    }

    /// As [`Self::file`], with a link to it in the page.
    pub(crate) fn link(
        &mut self,
        name: &'static str,
        text: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
    ) -> &mut Self {
        self.file(name, bytes).add(Block::Link(name, text.into()))
    }

    fn add(&mut self, block: Block) -> &mut Self {
        self.blocks.push(block);
        self
    }

    /// A file's stem made of ASCII letters, digits and hyphens, whatever `wish` holds.
    fn unique(&mut self, wish: &str) -> String {
        let words = wish.split(|c: char| !c.is_ascii_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let mut stem = words.join("-").to_ascii_lowercase();
        stem.truncate(80);
        if stem.is_empty() {
            stem = "figure".to_owned();
        }
        let (mut slug, mut number) = (stem.clone(), 1);
        while !self.slugs.insert(slug.clone()) {
            number += 1;
            slug = format!("{stem}-{number}");
        }
        slug
    }

    /// The claims as a table for a terminal, or nothing if there are none.
    pub fn claims_for_terminal(&self) -> Option<String> {
        (!self.claims.is_empty()).then(|| claim::to_terminal(&self.claims))
    }

    /// Adds report.html, claims.csv and the figures to `out`, which the caller commits.
    pub fn write(&self, out: &ResultDir) -> Result<()> {
        let mut files = self.files.clone();
        let html = self.to_html(&mut files)?;
        files.push((Self::FILE.to_owned(), html.into_bytes()));
        if !self.claims.is_empty() {
            let header = ["says", "measured", "verdict"].map(str::to_owned).to_vec();
            let rows = self.claims.iter().map(|claim| {
                let measured = text_cell(&claim.measured.replace('\n', "; "));
                vec![text_cell(&claim.says), measured, claim.verdict.to_string()]
            });
            let csv = crate::text::to_csv([header].into_iter().chain(rows))?;
            files.push((Self::CLAIMS.to_owned(), csv));
        }
        out.reserve(files.iter().map(|(name, _)| name))?;
        files
            .iter()
            .try_for_each(|(name, bytes)| out.write(name, bytes))
    }

    fn to_html(&self, files: &mut Vec<(String, Vec<u8>)>) -> Result<String> {
        let (mut links, mut body) = (Vec::new(), String::new());
        let mut heading = |text: &str| {
            let (id, text) = (format!("part-{}", links.len() + 1), escape(text));
            links.push(format!("<a href=\"#{id}\">{text}</a>"));
            format!("<h2 id=\"{id}\">{text}</h2>\n")
        };
        let both_figures =
            |a: &Block, b: &Block| matches!((a, b), (Block::Figure(_), Block::Figure(_)));
        for group in self.blocks.chunk_by(both_figures) {
            let mut html = String::new();
            for block in group {
                html += &match block {
                    Block::Heading(text) => heading(text),
                    Block::Link(name, text) => format!(
                        "<p class=\"data\"><a href=\"{name}\">{}</a></p>\n",
                        escape(text)
                    ),
                    Block::Paragraph(text) if text.is_empty() => String::new(),
                    Block::Paragraph(text) => format!("<p>{}</p>\n", escape(text)),
                    Block::Tiles(values) => tiles_html(values),
                    Block::Table(table) => table.to_html(),
                    Block::Figure(f) => {
                        let (svg, csv) = (plot::draw(f), Some(f.to_csv()?));
                        picture("plot", [&f.slug, &f.title, &f.caption, &svg], csv, files)
                    }
                    Block::HitRateMap(m) => {
                        let parts = [&m.slug, &m.title, &m.caption, &m.svg];
                        picture("map", parts, m.to_csv()?, files)
                    }
                };
            }
            body += &match group {
                [Block::Figure(_), ..] => format!("<div class=\"figures\">\n{html}</div>\n"),
                _ => html,
            };
        }
        if !self.claims.is_empty() {
            body += &(heading("Claims") + &claims_html(&self.claims));
        }
        let nav = match links.len() {
            ..3 => String::new(),
            _ => format!("<nav>{}</nav>\n", links.join("\n")),
        };
        let notice = |text: &String| format!("<p class=\"notice\">{}</p>\n", escape(text));
        Ok(format!(
            include_str!("page.html"),
            title = escape(&self.title),
            style = include_str!("page.css"),
            version = env!("CARGO_PKG_VERSION"),
            format = FORMAT,
            nav = nav,
            notices = self.notices.iter().map(notice).collect::<String>(),
            body = body,
        ))
    }
}

/// A figure's markup. Its files join `files`.
fn picture(
    class: &str,
    [slug, title, caption, svg]: [&String; 4],
    csv: Option<Vec<u8>>,
    files: &mut Vec<(String, Vec<u8>)>,
) -> String {
    let mut links = String::new();
    for (ending, bytes) in [("svg", Some(svg.clone().into_bytes())), ("csv", csv)] {
        if let Some(bytes) = bytes {
            let name = format!("{FIGURES}/{slug}.{ending}");
            links += &format!(" <a href=\"{name}\">{}</a>", ending.to_uppercase());
            files.push((name, bytes));
        }
    }
    format!(
        "<figure class=\"{class}\" id=\"figure-{slug}\">\n<h3>{}</h3>\n{svg}<figcaption>{}{links}</figcaption>\n</figure>\n",
        escape(title),
        escape(caption)
    )
}

fn tiles_html(values: &[(String, String)]) -> String {
    let tile = |(label, value): &(String, String)| {
        format!(
            "<div><dt>{}</dt><dd>{}</dd></div>\n",
            escape(label),
            escape(value)
        )
    };
    format!(
        "<dl class=\"tiles\">\n{}</dl>\n",
        values.iter().map(tile).collect::<String>()
    )
}

fn claims_html(claims: &[Claim]) -> String {
    let rows = claims.iter().map(|claim| {
        let verdict = claim.verdict.to_string();
        format!(
            "<tr><td>{}</td><td>{}</td><td><span class=\"verdict {}\">{verdict}</span></td></tr>\n",
            escape(&claim.says),
            escape(&claim.measured),
            verdict.replace(' ', "-"),
        )
    });
    format!(
        "<p>A claim holds if the whole 95% confidence interval agrees with it, and does not hold if \
         none of it does. Otherwise it is inconclusive, and more seeds may settle it. \
         <a href=\"{}\">CSV</a></p>\n<div class=\"table\"><table class=\"claims\">\n\
         <thead><tr><th>The source says</th><th>We measure</th><th>Verdict</th></tr></thead>\n\
         <tbody>\n{}</tbody></table></div>\n",
        Page::CLAIMS,
        rows.collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{PlotKind, Series};

    const HOSTILE: &str = "=1+1</text></title><script>\"'&\u{1b}";

    fn written(page: &Page) -> (String, Vec<(String, String)>) {
        let mut files = Vec::new();
        let html = page.to_html(&mut files).unwrap();
        let texts = files
            .into_iter()
            .map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap()));
        (html, texts.collect())
    }

    #[test]
    fn names_stay_text_and_never_choose_a_path() {
        let mut page = Page::new(HOSTILE);
        page.notice(HOSTILE)
            .heading(HOSTILE)
            .paragraph(HOSTILE)
            .tiles([(HOSTILE.into(), HOSTILE.into())]);
        page.table(Table::new(HOSTILE, [HOSTILE]).row([HOSTILE]).clone());
        page.claim(Claim::fact(HOSTILE, HOSTILE, true));
        for (slug, kind) in [
            ("../../A", PlotKind::Lines),
            ("/a", PlotKind::Bars),
            ("東京", PlotKind::Stacked),
        ] {
            let figure = Figure::new(slug, HOSTILE, kind)
                .caption(HOSTILE)
                .axes(HOSTILE, HOSTILE);
            page.figure(figure.series([Series::new(HOSTILE, [(HOSTILE, 1.0)])]));
        }
        let (html, files) = written(&page);
        assert!(!html.contains("<script") && !html.contains('\u{1b}'));
        let stems = files
            .iter()
            .filter_map(|(name, _)| name.strip_suffix(".svg"));
        assert!(stems.eq(["a", "a-2", "figure"].map(|stem| format!("figures/{stem}"))));
        let mut csv = csv::Reader::from_reader(files[1].1.as_bytes());
        let row = csv.records().next().unwrap().unwrap();
        assert_eq!(
            row.iter().filter(|cell| cell.starts_with("'=1+1")).count(),
            4
        );
    }

    #[test]
    fn any_values_are_drawn_at_finite_places() {
        let values = [0.0, -1.0, 1e-300, 0.5, 1e300, f64::NAN, f64::INFINITY];
        let pairs = values.into_iter().flat_map(|a| values.map(|b| (a, b)));
        let mut page = Page::new("");
        for (a, b) in pairs {
            for kind in [
                PlotKind::Lines,
                PlotKind::Bands,
                PlotKind::Bars,
                PlotKind::Stacked,
            ] {
                let spread: crate::Sample = [(1, a), (2, b)].into_iter().collect();
                let series = [
                    Series::new("a", [(a, b), (b, a)]),
                    Series::new("b", [(a, spread)]),
                ];
                let figure = Figure::new("", "", kind).series(series);
                page.figure(figure.clone()).figure(figure.log_x().log_y());
            }
        }
        let (_, files) = written(&page);
        assert!(files.len() > 400);
        for (name, text) in files {
            assert!(
                !text.contains("NaN") && !text.contains("inf"),
                "{name}: {text}"
            );
        }
    }
}

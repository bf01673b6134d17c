//! The workspace's SVG writer. Text and tooltips are escaped; attributes are written as they come.
//!
//! It is public only for the workspace's other crates, and is no promised API.

use std::fmt::{self, Display, Write as _};

use crate::markup::escape;

/// Elements, one to a line.
#[derive(Default)]
pub struct Svg(String);

/// What the `svg` element says of a whole picture.
pub struct Root<'a> {
    /// The width and the height.
    pub size: (f64, f64),
    /// Whether a narrow page may show it smaller.
    pub shrinks_to_fit: bool,
    /// What a screen reader says.
    pub label: &'a str,
    /// The attributes that all elements inherit, such as the font.
    pub inherited: &'a str,
    /// The colour behind the elements.
    pub background: &'a str,
}

impl Svg {
    /// Adds markup that holds nothing of the user's.
    pub fn add(&mut self, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{markup}");
    }

    /// An element with these attributes, and a tooltip unless that is empty.
    pub fn element(&mut self, tag: &str, attributes: impl Display, tooltip: &str) {
        match escape(tooltip).as_str() {
            "" => self.add(format_args!("<{tag} {attributes}/>")),
            tooltip => self.add(format_args!(
                "<{tag} {attributes}><title>{tooltip}</title></{tag}>"
            )),
        }
    }

    /// As [`Self::element`], for a `path`.
    pub fn path(&mut self, attributes: impl Display, tooltip: &str) {
        self.element("path", attributes, tooltip);
    }

    /// A line along `path`.
    pub fn stroke(&mut self, path: impl Display, colour: &str, width: f64) {
        self.path(
            format_args!(r#"d="{path}" fill="none" stroke="{colour}" stroke-width="{width}""#),
            "",
        );
    }

    /// Text with these attributes.
    pub fn text_with(&mut self, attributes: impl Display, text: &str) {
        self.add(format_args!("<text {attributes}>{}</text>", escape(text)));
    }

    /// Level text. `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        self.text_with(
            format_args!(r#"x="{x:.1}" y="{y:.1}" text-anchor="{anchor}""#),
            text,
        );
    }

    /// Text turned anticlockwise.
    pub fn turned_text(&mut self, (x, y): (f64, f64), degrees: u8, anchor: &str, text: &str) {
        let place = format!("translate({x:.1} {y:.1}) rotate(-{degrees})");
        self.text_with(
            format_args!(r#"transform="{place}" text-anchor="{anchor}""#),
            text,
        );
    }

    /// Other elements, or a whole picture, under common attributes.
    pub fn group(&mut self, attributes: impl Display, contents: impl Display) {
        self.add(format_args!("<g {attributes}>\n{contents}</g>"));
    }

    /// One `svg` element, which stands alone or goes inside an HTML page.
    pub fn finish(self, root: Root) -> String {
        let Root {
            size: (width, height),
            inherited,
            background,
            ..
        } = root;
        let label = escape(root.label);
        let style = match root.shrinks_to_fit {
            true => r#" style="max-width:100%;height:auto""#,
            false => "",
        };
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0} {height:.0}" width="{width:.0}" height="{height:.0}"{style} role="img" aria-label="{label}" {inherited}>
<rect width="100%" height="100%" fill="{background}"/>
{self}</svg>
"#
        )
    }
}

impl Display for Svg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

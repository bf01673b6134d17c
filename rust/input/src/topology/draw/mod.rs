//! A picture of a network, as SVG that stands alone or goes inside an HTML page.
//!
//! ```
//! use netcod_input::{Text, Topology, topology::draw::Shape};
//!
//! let topology = Topology::parse(&Text::from_str("pair.txt", "router\nA\nB\nlink\nA B 1Mbps"))?;
//! let mut drawing = topology.draw();
//! drawing.node(0).fill("#d95f02").shape(Shape::Square).note("hit rate 0.42");
//! drawing.link(0).width(3.0).label("2 chunks");
//! assert!(drawing.to_svg().contains("2 chunks"));
//! # Ok::<(), netcod_input::Error>(())
//! ```

mod layout;

use std::collections::HashMap;

use layout::{Layout, Spot};

use super::Topology;
use crate::markup::escape;
use crate::svg::{Root, Svg};
use crate::units::{format_rate, format_time};

/// With less room than this, a label is left to the tooltip.
const LEAST_LABEL_ROOM: f64 = 9.0;
/// The mean width of a character of a label.
const CHARACTER_WIDTH: f64 = 6.5;

/// The outline of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A circle.
    #[default]
    Circle,
    /// A square.
    Square,
    /// A square on its corner.
    Diamond,
}

/// How one node looks. All text is escaped when drawn.
#[derive(Clone, Debug, Default)]
pub struct NodeStyle {
    fill: Option<String>,
    label: Option<String>,
    note: Option<String>,
    shape: Shape,
}

impl NodeStyle {
    /// Sets the colour, such as `#1b9e77`.
    pub fn fill(&mut self, colour: impl Into<String>) -> &mut Self {
        self.fill = Some(colour.into());
        self
    }

    /// Sets the text under the node, which is otherwise its name. An empty one hides it.
    pub fn label(&mut self, label: impl Into<String>) -> &mut Self {
        self.label = Some(label.into());
        self
    }

    /// Adds text to the node's tooltip.
    pub fn note(&mut self, note: impl Into<String>) -> &mut Self {
        self.note = Some(note.into());
        self
    }

    /// Sets the outline.
    pub fn shape(&mut self, shape: Shape) -> &mut Self {
        self.shape = shape;
        self
    }
}

/// How one link looks.
#[derive(Clone, Debug, Default)]
pub struct LinkStyle {
    width: Option<f64>,
    label: Option<String>,
}

impl LinkStyle {
    /// Sets the width in pixels, which is otherwise 1.
    pub fn width(&mut self, pixels: f64) -> &mut Self {
        self.width = Some(pixels).filter(|pixels| pixels.is_finite() && *pixels >= 0.0);
        self
    }

    /// Sets the text at the middle of the link.
    pub fn label(&mut self, label: impl Into<String>) -> &mut Self {
        self.label = Some(label.into());
        self
    }
}

/// A network and its styles. Nodes stand at their positions if most have their own, and otherwise in tiers.
#[derive(Clone, Debug)]
pub struct Drawing<'a> {
    topology: &'a Topology,
    nodes: Vec<NodeStyle>,
    links: Vec<LinkStyle>,
    roots: Vec<usize>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(topology: &'a Topology) -> Self {
        let (nodes, links) = (
            vec![NodeStyle::default(); topology.nodes.len()],
            vec![LinkStyle::default(); topology.links.len()],
        );
        Self {
            topology,
            nodes,
            links,
            roots: Vec::new(),
        }
    }

    /// The style of the node with this index.
    pub fn node(&mut self, index: usize) -> &mut NodeStyle {
        &mut self.nodes[index]
    }

    /// The style of the link with this index.
    pub fn link(&mut self, index: usize) -> &mut LinkStyle {
        &mut self.links[index]
    }

    /// Puts these nodes, such as the sources, in the top tier. It otherwise holds the first node.
    pub fn roots(&mut self, nodes: impl IntoIterator<Item = usize>) -> &mut Self {
        self.roots = nodes.into_iter().collect();
        self
    }

    /// One `svg` element, with no script, style sheet or id. The same network always gives the same bytes.
    pub fn to_svg(&self) -> String {
        let layout = layout::arrange(self.topology, &self.roots);
        let [mut svg, mut links, mut nodes, mut labels]: [Svg; 4] = Default::default();
        self.draw_links(&mut links, &mut labels, &layout);
        for (index, &spot) in layout.spots.iter().enumerate() {
            self.draw_node(&mut nodes, &mut labels, index, spot);
        }
        svg.group(
            r##"fill="none" stroke="#8794a1" stroke-opacity="0.6""##,
            links,
        );
        svg.group(r##"stroke="#26323d" stroke-width="0.8""##, nodes);
        svg.group(r##"fill="#1a222a""##, labels);
        svg.finish(Root {
            size: (layout.width, layout.height),
            shrinks_to_fit: true,
            label: &format!(
                "A network of {} nodes and {} links",
                self.nodes.len(),
                self.links.len()
            ),
            inherited: r#"font-family="sans-serif" font-size="11" text-anchor="middle""#,
            background: "white",
        })
    }

    fn draw_links(&self, svg: &mut Svg, labels: &mut Svg, layout: &Layout) {
        let mut parallels = HashMap::new();
        for (link, style) in self.topology.links.iter().zip(&self.links) {
            let (a, b) = link.ends();
            let (from, to) = (layout.spots[a], layout.spots[b]);
            let (dx, dy) = (to.x - from.x, to.y - from.y);
            let length = (dx * dx + dy * dy).sqrt().max(1.0);
            // A straight link would hide behind its twin, or run through the other nodes of its tier.
            let twins: &mut f64 = parallels.entry((a, b)).or_default();
            let in_tier = layout.is_tiered && dy == 0.0 && length > 1.5 * from.room;
            let bend = 12.0 * *twins
                + if in_tier {
                    (dx / 5.0).clamp(-80.0, 80.0)
                } else {
                    0.0
                };
            *twins += 1.0;
            let aside = |bend: f64| {
                (
                    from.x + dx / 2.0 - bend * dy / length,
                    from.y + dy / 2.0 + bend * dx / length,
                )
            };

            let (x, y) = aside(bend);
            let curve = if bend == 0.0 {
                "L".to_owned()
            } else {
                format!("Q{x:.1} {y:.1} ")
            };
            let width = style
                .width
                .map(|width| format!(r#" stroke-width="{width:.2}""#))
                .unwrap_or_default();
            let [a, b] = [a, b].map(|end| &self.topology.nodes[end].name);
            let (rate, delay) = (format_rate(link.rate), format_time(link.delay));
            svg.path(
                format_args!(
                    r#"d="M{:.1} {:.1}{curve}{:.1} {:.1}"{width}"#,
                    from.x, from.y, to.x, to.y
                ),
                &format!("{a} – {b}: {rate}, {delay}"),
            );
            if let Some(label) = &style.label {
                let (x, y) = aside(bend / 2.0);
                labels.text_with(
                    format_args!(r#"x="{x:.1}" y="{:.1}" font-size="9""#, y - 3.0),
                    label,
                );
            }
        }
    }

    fn draw_node(&self, svg: &mut Svg, labels: &mut Svg, index: usize, Spot { x, y, room }: Spot) {
        let (name, style) = (&self.topology.nodes[index].name, &self.nodes[index]);
        let r = (room * 0.36).clamp(2.0, 8.0);
        let (tag, outline) = match style.shape {
            Shape::Circle => ("circle", format!(r#"cx="{x:.1}" cy="{y:.1}" r="{r:.1}""#)),
            Shape::Square => (
                "rect",
                format!(
                    r#"x="{:.1}" y="{:.1}" width="{side:.1}" height="{side:.1}""#,
                    x - r,
                    y - r,
                    side = 2.0 * r
                ),
            ),
            Shape::Diamond => (
                "path",
                format!(
                    r#"d="M{x:.1} {:.1}l{r:.1} {r:.1} -{r:.1} {r:.1} -{r:.1} -{r:.1}z""#,
                    y - 1.25 * r,
                    r = 1.25 * r
                ),
            ),
        };
        let fill = escape(style.fill.as_deref().unwrap_or("#9ecae1"));
        let tooltip = match &style.note {
            Some(note) => format!("{name}: {note}"),
            None => name.clone(),
        };
        svg.element(tag, format_args!(r#"{outline} fill="{fill}""#), &tooltip);

        let label = style.label.as_ref().unwrap_or(name);
        if label.is_empty() || room < LEAST_LABEL_ROOM {
            return;
        }
        if room >= layout::WIDE_PITCH || label.chars().count() as f64 * CHARACTER_WIDTH < room {
            labels.text_with(format_args!(r#"x="{x:.1}" y="{:.1}""#, y + r + 12.0), label);
        } else {
            let place = format!("translate({:.1} {:.1}) rotate(90)", x - 3.0, y + r + 4.0);
            labels.text_with(
                format_args!(r#"transform="{place}" text-anchor="start" font-size="9""#),
                label,
            );
        }
    }
}

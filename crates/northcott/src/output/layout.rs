//! How results are written as lines. `docs/formats.md` describes each format for users.

use crate::field::NumberField;

/// A way to write results, one a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// As SageMath prints them: `(1/4*a - 1/4 : -2 : 1)`.
    #[default]
    Text,
    /// For PARI/GP's `readvec`: `[1/4*a - 1/4, -2, 1]`.
    Gp,
    /// A header, and then a column for each coordinate.
    Csv,
    /// A JSON object, in which every number is a string.
    Jsonl,
    /// No lines, but little-endian 64-bit integers. Each coordinate is the numerators of its `n` coefficients,
    /// constant term first, and then their least common denominator. A number that does not fit is an error.
    Words,
}

impl Format {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Gp => "gp",
            Self::Csv => "csv",
            Self::Jsonl => "jsonl",
            Self::Words => "words",
        }
    }
}

/// What [`Search::write_with`](crate::Search::write_with) puts on each line.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    /// The format.
    pub format: Format,
    /// Adds the height, on the scale of the bound: an integer in full, and anything else to 15 digits.
    pub with_height: bool,
    /// Scales each projective point by the least positive integer that makes its coordinates integral.
    pub clear_denominators: bool,
    /// The name of the field, with which each line then starts. The CSV header is then left to the caller.
    pub label: Option<String>,
}

/// What a result is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// A point of projective space.
    Projective,
    /// The element `y` of the point `(y : 1)`.
    Element,
    /// A point of affine space.
    Affine,
    /// A point `(x, y)` whose height is that of x.
    Curve,
}

/// The fixed text of a line. It goes: opening, coordinates, closing, perhaps more, and the end.
pub(crate) struct Notation {
    pub(super) layout: Layout,
    pub(super) shape: Shape,
    pub(super) opening: String,
    pub(super) separator: &'static str,
    pub(super) closing: &'static str,
    /// What goes before and after a height.
    pub(super) round_height: [&'static str; 2],
    pub(super) end: &'static str,
}

impl Notation {
    pub(crate) fn new(layout: &Layout, shape: Shape, field: &NumberField) -> Self {
        let is_wrapped = layout.label.is_some() || layout.with_height;
        let (bracket, separator, closing) = match (layout.format, shape) {
            // `[y, height]` could be taken for a point.
            (Format::Gp, Shape::Element) if !layout.with_height => ("", "", ""),
            (Format::Gp, _) => ("[", ", ", "]"),
            (Format::Words, _) => ("", "", ""),
            (Format::Csv, _) => ("", ",", ""),
            (Format::Jsonl, Shape::Element) => ("\"element\":\"", "", "\""),
            (Format::Jsonl, _) => ("\"coordinates\":[\"", "\",\"", "\"]"),
            (Format::Text, Shape::Element) => ("", "", ""),
            (Format::Text, Shape::Projective) => ("(", " : ", ")"),
            (Format::Text, _) => ("(", ", ", ")"),
        };
        let (start, round_height, end) = match layout.format {
            Format::Words => ("", ["", ""], ""),
            Format::Text => ("", ["\t", ""], "\n"),
            Format::Gp if is_wrapped => ("[", [", ", ""], "]\n"),
            Format::Gp | Format::Csv => ("", [",", ""], "\n"),
            Format::Jsonl => ("{", [",\"height\":\"", "\""], "}\n"),
        };
        let opening = format!("{start}{}{bracket}", layout.prefix(field));
        Self { layout: layout.clone(), shape, opening, separator, closing, round_height, end }
    }

    /// Whether a line is only its coordinates in the generator, with fixed text round them.
    pub(crate) fn is_simple(&self) -> bool {
        let Layout { format, with_height, clear_denominators, .. } = self.layout;
        matches!(format, Format::Text | Format::Gp | Format::Words) && !with_height && !clear_denominators
    }
}

impl Layout {
    /// The text that names the field at the start of a line, after any opening bracket. Without a label it is empty.
    pub fn prefix(&self, field: &NumberField) -> String {
        let Some(label) = &self.label else { return String::new() };
        let label = label.split_whitespace().collect::<Vec<_>>().join(" ");
        let quoted = serde_json::Value::from(&label[..]);
        match self.format {
            Format::Text | Format::Words => format!("{label}\t"),
            Format::Gp => format!("{quoted}, "),
            Format::Csv if label.contains([',', '"', ';']) => {
                format!("\"{}\",{field},", inert(&label).replace('"', "\"\""))
            }
            Format::Csv => format!("{},{field},", inert(&label)),
            Format::Jsonl => format!("\"field\":{quoted},\"polynomial\":\"{field}\","),
        }
    }

    /// The first line of a CSV file with these columns of coordinates, and for other formats nothing.
    pub(crate) fn header(&self, names: &[String]) -> String {
        if self.format != Format::Csv {
            return String::new();
        }
        let (before, after) =
            (self.label.as_ref().map_or("", |_| "field,polynomial,"), if self.with_height { ",height" } else { "" });
        format!("{before}{}{after}\n", names.join(","))
    }
}

/// The text in brackets, if a spreadsheet would otherwise read it as a formula.
pub(super) fn inert(text: &str) -> String {
    let is_integer = text.strip_prefix('-').is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
    if text.starts_with(['=', '+', '-', '@']) && !is_integer { format!("({text})") } else { text.to_owned() }
}

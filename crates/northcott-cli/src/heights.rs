//! The command `height`.

use std::io::{BufWriter, Write};
use std::path::Path;

use northcott::{Error, NumberField, Result, Scale};

use crate::arguments::Heights;
use crate::destination::Destination;
use crate::input::{self, Lines, on_line};

pub fn run(heights: &Heights) -> Result<()> {
    let field = input::field(&heights.field)?;
    let mut destination = Destination::open(heights.output.as_deref())?;
    if !heights.points.is_empty() {
        let text: String =
            heights.points.iter().map(|point| line_for(&field, point, heights.digits)).collect::<Result<_>>()?;
        destination.print(&text)?;
        return destination.finish();
    }
    let (mut lines, mut output) = (Lines::open(Path::new("-"))?, BufWriter::new(&mut destination));
    while let Some((number, line)) = lines.next().transpose()? {
        let text = line_for(&field, &line, heights.digits).map_err(|error| on_line(number, error))?;
        output.write_all(text.as_bytes()).map_err(Error::Write)?;
        // Whoever types a point, or sends one and waits, gets the answer at once.
        if lines.is_drained() {
            output.flush().map_err(Error::Write)?;
        }
    }
    output.into_inner().map_err(|error| Error::Write(error.into_error()))?;
    destination.finish()
}

fn line_for(field: &NumberField, line: &str, digits: usize) -> Result<String> {
    // `--with-height` puts a number after a tab. Spaces and tabs inside a point are next to an operator.
    let ends_value = |point: &str| point.ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let is_height = |last: &str| last.starts_with(|c: char| c.is_ascii_digit()) && last.parse::<f64>().is_ok();
    let point = line
        .rsplit_once('\t')
        .filter(|(point, last)| ends_value(point) && is_height(last))
        .map_or(line, |(point, _)| point);
    let height = field.point(point.trim())?.height()?;
    let values = [Scale::Relative, Scale::Absolute, Scale::Logarithmic].map(|scale| height.to_decimal(scale, digits));
    Ok(values.into_iter().collect::<Result<Vec<_>>>()?.join("\t") + "\n")
}

//! What each command does.

use std::io::{self, BufRead, BufReader, BufWriter, Write};

use northcott::{Bound, Error, Found, NumberField, Result, Scale, Search};

use crate::arguments::{Command, FieldChoice, Heights, Listing};
use crate::destination::Destination;

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Points { dimension, listing } => {
            list(&listing, |field, bound| northcott::points(field, dimension, bound))
        }
        Command::Elements(listing) => list(&listing, northcott::elements),
        Command::Height(heights) => print_heights(&heights),
    }
}

fn field(choice: &FieldChoice) -> Result<NumberField> {
    choice.field.as_deref().map_or_else(NumberField::rationals, NumberField::parse)
}

fn list<T: Found>(listing: &Listing, search: impl Fn(&NumberField, Bound) -> Search<T>) -> Result<()> {
    let bound = Bound::parse(&listing.bound, listing.scale())?;
    let search = search(&field(&listing.field)?, bound).threads(listing.threads.unwrap_or(0));
    let mut destination = Destination::open(listing.output.as_deref())?;
    if listing.count {
        destination.write_all(format!("{}\n", search.count()?).as_bytes()).map_err(Error::Write)?;
    } else {
        search.write_to(&mut destination)?;
    }
    destination.finish()
}

fn print_heights(heights: &Heights) -> Result<()> {
    let field = field(&heights.field)?;
    let line_for = |point: &str| {
        let height = field.point(point.trim())?.height()?;
        let values = [Scale::Relative, Scale::Absolute, Scale::Logarithmic]
            .map(|scale| height.to_decimal(scale, heights.digits));
        Ok(values.into_iter().collect::<Result<Vec<_>>>()?.join("\t") + "\n")
    };
    let mut destination = Destination::open(heights.output.as_deref())?;
    if heights.points.is_empty() {
        map_lines(line_for, &mut destination)?;
    } else {
        let text: String = heights.points.iter().map(|point| line_for(point)).collect::<Result<_>>()?;
        destination.write_all(text.as_bytes()).map_err(Error::Write)?;
    }
    destination.finish()
}

/// Writes an answer for each line of standard input that is not blank.
fn map_lines(answer: impl Fn(&str) -> Result<String>, destination: &mut Destination) -> Result<()> {
    let (mut input, mut output) = (BufReader::new(io::stdin()), BufWriter::new(destination));
    let mut line = String::new();
    for number in 1u64.. {
        line.clear();
        let on_line = |error| Error::Input(format!("line {number}: {error}"));
        if input.read_line(&mut line).map_err(|error| on_line(error.to_string()))? == 0 {
            break;
        }
        if !line.trim().is_empty() {
            let text =
                answer(&line).map_err(|error| if let Error::Input(cause) = error { on_line(cause) } else { error })?;
            output.write_all(text.as_bytes()).map_err(Error::Write)?;
        }
        // Whoever types a point, or sends one and waits, gets the answer at once.
        if input.buffer().is_empty() {
            output.flush().map_err(Error::Write)?;
        }
    }
    output.flush().map_err(Error::Write)
}

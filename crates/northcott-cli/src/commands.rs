//! What each command does.

use std::io::{self, BufRead, BufReader, BufWriter, Write};

use std::time::Instant;

use northcott::{Algorithm, Bound, Error, Found, NumberField, Result, Rigour, Scale, Search, Summary};

use crate::arguments::{Command, FieldChoice, Heights, Listing, Reporting};
use crate::destination::Destination;
use crate::notes::{note, say};
use crate::reports::{self, Report};

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Points { dimension, listing } => {
            list(&listing, Some(dimension), |field, bound| northcott::points(field, dimension, bound))
        }
        Command::Elements(listing) => list(&listing, Some(1), northcott::elements),
        Command::Coordinates(listing) => list(&listing, None, northcott::coordinates),
        Command::Height(heights) => print_heights(&heights),
        Command::Field(reporting) => {
            report(&reporting, |field, rigour| reports::field(field, rigour, reporting.assume_grh))
        }
        Command::Estimate { dimension, bound, reporting } => {
            let bound = bound.parse()?;
            report(&reporting, |field, rigour| reports::estimate(field, dimension, bound, rigour))
        }
    }
}

fn field(choice: &FieldChoice) -> Result<NumberField> {
    choice.field.as_deref().map_or_else(NumberField::rationals, NumberField::parse)
}

fn rigour(assumes_grh: bool) -> Rigour {
    if assumes_grh { Rigour::assuming_grh() } else { Rigour::proved() }.on_delay(note)
}

fn report(reporting: &Reporting, make: impl FnOnce(&NumberField, &Rigour) -> Result<Report>) -> Result<()> {
    let mut destination = Destination::open(reporting.output.as_deref())?;
    let report = make(&field(&reporting.field)?, &rigour(reporting.assume_grh))?;
    destination.write_all(report.render(reporting.format).as_bytes()).map_err(Error::Write)?;
    destination.finish()
}

fn list<T: Found>(
    listing: &Listing,
    dimension: Option<usize>,
    search: impl Fn(&NumberField, Bound) -> Search<T>,
) -> Result<()> {
    let (start, bound, field) = (Instant::now(), listing.bound.parse()?, field(&listing.field)?);
    let mut search =
        search(&field, bound.clone()).threads(listing.threads.unwrap_or(0)).rigour(&rigour(listing.assume_grh));
    if let Some(algorithm) = listing.algorithm {
        search = search.algorithm(algorithm);
    }
    if let Some(ideal) = &listing.class {
        search = search.class(&field.ideal(ideal)?);
    }
    if listing.class_orbits {
        search = search.class_orbits();
    }
    let mut destination = Destination::open(listing.output.as_deref())?;
    let summary = if listing.count { search.summary()? } else { search.write_to(&mut destination)? };
    if listing.count {
        destination.write_all(format!("{}\n", summary.results).as_bytes()).map_err(Error::Write)?;
    }
    destination.finish()?;
    if listing.stats {
        print_stats(&summary, start, dimension.map(|dimension| (&field, dimension, bound)))?;
    }
    Ok(())
}

fn print_stats(summary: &Summary, start: Instant, job: Option<(&NumberField, usize, Bound)>) -> Result<()> {
    let seconds = start.elapsed().as_secs_f64();
    say(&format!(
        "algorithm: {}\nresults: {}\nsearch space: {}",
        summary.algorithm, summary.results, summary.search_space
    ));
    if !summary.results.is_zero() {
        say(&format!(
            "search space / results: {:.4}",
            summary.search_space.to_f64().value() / summary.results.to_f64().value()
        ));
    }
    if let (Algorithm::M1 | Algorithm::M2 | Algorithm::Plain, Some((field, dimension, bound))) =
        (summary.algorithm, job)
    {
        // The search has already proved the units, if that was asked for.
        let ratio = northcott::estimate(field, dimension, bound, &Rigour::assuming_grh())?.search_ratio_bound;
        ratio.inspect(|ratio| say(&format!("search ratio bound hC: {ratio:.6}")));
    }
    say(&format!("candidates tested: {}\ntime: {seconds:.3} s", summary.tested));
    Ok(())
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

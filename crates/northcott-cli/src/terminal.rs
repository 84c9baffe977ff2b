//! What a person at a terminal sees beside the results: a warning, a progress bar, and a closing line.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use northcott::{Bound, Natural, NumberField, Prediction, Result, Scale};

use crate::destination::Destination;
use crate::notes::say;

/// More lines than this flood a terminal, and more bytes than this are worth a word before they go to a disk.
const FLOODING_LINES: f64 = 1e5;
const FLOODING_BYTES: f64 = 1e9;

/// Work that ends sooner shows no bar.
const FIRST_DRAWN: Duration = Duration::from_millis(500);
const REDRAWN: Duration = Duration::from_millis(100);

pub fn is_watching() -> bool {
    io::stderr().is_terminal()
}

/// Says how large a listing will be, if it is too much for where it goes. A pipe or a device takes any amount.
pub fn warn_of_flood(destination: &Destination, predict: impl FnOnce() -> Result<Option<Prediction>>) -> Result<()> {
    let (is_terminal, free) = (destination.is_terminal(), destination.free_space());
    let prediction = if is_terminal || free.is_some() { predict()? } else { None };
    let Some(Prediction { results, bytes, .. }) = prediction else { return Ok(()) };
    let size = format!("about {results:.1e} lines, or {}", in_units(bytes));
    if is_terminal && results > FLOODING_LINES {
        say(&format!("warning: this will print {size}. Press Ctrl-C now to add --count or --output"));
        // Otherwise the warning would scroll away unread.
        std::thread::sleep(crate::notes::PATIENCE);
    } else if let Some(free) = free.filter(|&free| bytes > FLOODING_BYTES.min(free)) {
        say(&format!("warning: this will write {size}, and the disk has {} free", in_units(free)));
    }
    Ok(())
}

fn in_units(bytes: f64) -> String {
    if bytes < 1e18 { indicatif::DecimalBytes(bytes as u64).to_string() } else { format!("{bytes:.1e} bytes") }
}

/// Runs `work` with a bar that follows `progress`, from 0 to 1, if it is long and `is_shown`.
pub fn with_bar<T>(is_shown: bool, progress: impl Fn() -> f64 + Send, work: impl FnOnce() -> T) -> T {
    if !is_shown {
        return work();
    }
    let (start, (running, ended)) = (Instant::now(), channel::<()>());
    let draw = move || {
        let mut bar: Option<ProgressBar> = None;
        while ended.recv_timeout(if bar.is_some() { REDRAWN } else { FIRST_DRAWN }) == Err(RecvTimeoutError::Timeout) {
            let style = || {
                ProgressStyle::with_template("{wide_bar} {percent:>3}% {msg:28}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let (bar, done) = (bar.get_or_insert_with(|| ProgressBar::new(1000).with_style(style())), progress());
            let left = Duration::try_from_secs_f64(start.elapsed().as_secs_f64() * (1.0 - done) / done)
                .ok()
                .filter(|left| left.as_secs() < 1 << 40);
            bar.set_position((done * 1000.0) as u64);
            bar.set_message(
                left.map_or_else(|| "starting".to_owned(), |left| format!("about {} left", HumanDuration(left))),
            );
        }
        bar.inspect(ProgressBar::finish_and_clear);
    };
    std::thread::scope(|scope| {
        // Without a thread there is no bar, which is no reason to fail.
        _ = std::thread::Builder::new().spawn_scoped(scope, draw);
        let _running = running;
        work()
    })
}

/// The count, and the bound on both scales, since they are so easily mixed up.
pub fn closing_line(count: &Natural, field: &NumberField, bound: &Bound) -> Result<String> {
    let on = |scale| bound.to_f64(field.degree(), scale).map(short);
    let over =
        if field.degree() > 1 { format!("Q({}) with {field} = 0", field.generator_name()) } else { "Q".to_owned() };
    let plural = if count.is_one() { "" } else { "s" };
    Ok(format!(
        "{count} result{plural} over {over}: relative height H_K <= {}, absolute height H <= {}",
        on(Scale::Relative)?,
        on(Scale::Absolute)?
    ))
}

/// An integer in full, and anything else to seven digits.
fn short(value: f64) -> String {
    let is_whole = (value - value.round()).abs() <= 1e-14 * value;
    if is_whole {
        format!("{value:.0}")
    } else {
        format!("{value:.*}", (6.0 - value.log10().floor()).clamp(1.0, 12.0) as usize)
    }
}

//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use northcott::{Algorithm, Bound, Scale};

/// Points of bounded height in projective space over a number field: exactly, each once, and fast.
#[derive(Parser)]
#[command(name = "northcott", version, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// List every point of P^N(K) of height at most B
    #[command(after_help = "Examples:
  northcott points -K 'x^2 - 17' -N 2 -B 20
  northcott points -K 'x^3 - 5' -N 2 -B '5^(1/3)' --absolute --count")]
    Points {
        /// The dimension of the projective space
        #[arg(short = 'N', long = "dim", value_name = "N", value_parser = positive, allow_hyphen_values = true)]
        dimension: usize,
        #[command(flatten)]
        listing: Listing,
    },
    /// List every y in K whose height, that of (y : 1), is at most B
    #[command(after_help = "Examples:
  northcott elements -K 'x^3 - x + 123' -B 100
  northcott elements -K 'x^3 - 2' -B 1 --log --count")]
    Elements(Listing),
    /// Print the relative, absolute and logarithmic height of points or elements
    #[command(after_help = "Examples:
  northcott height -K 'x^2 - 17' '(a : 2 : 1)' '-a + 1'
  northcott points -K 'x^2 + 1' -N 1 -B 2 | northcott height -K 'x^2 + 1'")]
    Height(Heights),
    /// List the set C(B) of Krumm's paper, from which points in any dimension can take their coordinates
    #[command(after_help = "Examples:
  northcott coordinates -K 'x^2 - 17' -B 20
  northcott coordinates -K 'x^2 - 10' -B 20 --class '2, a' --algorithm m1")]
    Coordinates(Listing),
    /// Print the discriminant, class group, regulator and units of a field
    #[command(after_help = "Examples:
  northcott field -K 'x^3 - x + 123'
  northcott field -K 'x^2 - 79' --format json")]
    Field(Reporting),
    /// Print Schanuel's constant, the number of points that it predicts, and the paper's bound hC
    #[command(after_help = "Examples:
  northcott estimate -K 'x^4 + 1' -N 3 -B 20
  northcott estimate -K 'x^2 - 17' -N 2 -B 1e6 --format json")]
    Estimate {
        /// The dimension of the projective space
        #[arg(short = 'N', long = "dim", value_name = "N", value_parser = positive, allow_hyphen_values = true)]
        dimension: usize,
        #[command(flatten)]
        bound: BoundChoice,
        #[command(flatten)]
        reporting: Reporting,
    },
}

#[derive(Args)]
pub struct FieldChoice {
    /// The field, as an irreducible polynomial over Q [default: Q]
    #[arg(short = 'K', long, value_name = "FIELD", allow_hyphen_values = true)]
    pub field: Option<String>,
}

#[derive(Args)]
pub struct BoundChoice {
    /// An inclusive, exact bound on the relative height H_K: 20, 19.5, 39/2, 1e6, 5^(1/3)
    #[arg(short = 'B', long, value_name = "B", allow_hyphen_values = true)]
    pub bound: String,
    /// The bound is on the absolute height H = H_K^(1/n), where n is the degree of the field
    #[arg(long)]
    absolute: bool,
    /// The bound is on log H, the absolute logarithmic height
    #[arg(long)]
    log: bool,
}

#[derive(Args)]
pub struct Reporting {
    #[command(flatten)]
    pub field: FieldChoice,
    /// The form of the report
    #[arg(long, value_enum, default_value_t = ReportFormat::Text, value_name = "F")]
    pub format: ReportFormat,
    /// Skip the proof of the class group and units
    #[arg(long)]
    pub assume_grh: bool,
    /// Write to this file, which appears only when it is complete
    #[arg(long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ReportFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct Listing {
    #[command(flatten)]
    pub field: FieldChoice,
    #[command(flatten)]
    pub bound: BoundChoice,
    /// auto, lattice, units, m1, m2, plain, or for N = 1 doyle-krumm or petho-schmitt [default: auto]
    #[arg(long, value_name = "A")]
    pub algorithm: Option<Algorithm>,
    /// Only the points of the ideal class of these generators, such as '2, a + 1'
    #[arg(long, value_name = "IDEAL", allow_hyphen_values = true)]
    pub class: Option<String>,
    /// With m1 and m2: search one ideal class from each orbit of Aut(K), and map the rest
    #[arg(long)]
    pub class_orbits: bool,
    /// Skip the proof of the class group and units, where an algorithm uses them
    #[arg(long)]
    pub assume_grh: bool,
    /// On standard error: the algorithm, the size of its search space, and the time
    #[arg(long)]
    pub stats: bool,
    /// Print only the number of results
    #[arg(long)]
    pub count: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "T", value_parser = positive, allow_hyphen_values = true)]
    pub threads: Option<usize>,
    /// Write to this file, which appears only when it is complete
    #[arg(long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

impl BoundChoice {
    pub fn parse(&self) -> northcott::Result<Bound> {
        Bound::parse(&self.bound, self.scale())
    }

    fn scale(&self) -> Scale {
        match (self.log, self.absolute) {
            (true, _) => Scale::Logarithmic,
            (false, true) => Scale::Absolute,
            (false, false) => Scale::Relative,
        }
    }
}

#[derive(Args)]
pub struct Heights {
    #[command(flatten)]
    pub field: FieldChoice,
    /// Points such as '(a : 2 : 1)', or elements. Without any, they are read from standard input, one a line
    #[arg(value_name = "POINT")]
    pub points: Vec<String>,
    /// The significant digits of a height that is not an integer
    #[arg(long, value_name = "D", default_value_t = 15, value_parser = positive, allow_hyphen_values = true)]
    pub digits: usize,
    /// Write to this file, which appears only when it is complete
    #[arg(long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

fn positive(text: &str) -> Result<usize, &'static str> {
    match text.trim().parse::<usize>() {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Err("it is too large"),
        parsed => parsed.ok().filter(|&number| number > 0).ok_or("it must be a whole number, 1 or more"),
    }
}

/// Puts a space before each argument such as `-a + 1`, so that it is read as a value and not as options.
///
/// Letting clap take any such argument as a value would also swallow the options that follow it.
pub fn protect_negative_values(arguments: impl Iterator<Item = std::ffi::OsString>) -> Vec<std::ffi::OsString> {
    let mut arguments: Vec<_> = arguments.collect();
    if arguments.get(1).is_none_or(|command| command != "height") {
        return arguments;
    }
    for index in 2..arguments.len() {
        let Some(text) = arguments[index].to_str() else { continue };
        let is_option = text.starts_with("--") || text.starts_with("-K") || text == "-h";
        if text.starts_with('-') && !is_option && arguments[index - 1] != "--output" {
            arguments[index] = format!(" {text}").into();
        }
    }
    arguments
}

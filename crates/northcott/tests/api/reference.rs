//! The published and independently checked counts in `tests/data`.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};

use crate::common::{field, relative, rows};
use northcott::{Bound, Found, Scale, Search, elements, points};

/// Hashes of the lines written. A collision could only make a test fail.
#[derive(Default)]
struct Lines {
    distinct: HashSet<u64>,
    total: usize,
}

impl Write for Lines {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        for line in str::from_utf8(text).unwrap().lines() {
            let mut hasher = DefaultHasher::new();
            hasher.write(line.as_bytes());
            self.distinct.insert(hasher.finish());
            self.total += 1;
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn assert_size<T: Found>(search: Search<T>, expected: &str, row: &[&str]) {
    let expected: usize = expected.parse().unwrap();
    assert_eq!(search.count().unwrap(), expected.into(), "{row:?}");
    let mut lines = Lines::default();
    search.write_to(&mut lines).unwrap();
    assert_eq!((lines.total, lines.distinct.len()), (expected, expected), "{row:?}");
}

#[test]
fn every_entry_of_the_papers_tables() {
    let table: Vec<_> = rows(include_str!("../data/paper.tsv")).collect();
    assert_eq!(table.len(), 21);
    for row in table {
        match row[0] {
            "points" => assert_size(points(&field(row[1]), row[2].parse().unwrap(), relative(row[3])), row[4], &row),
            _ => assert_size(elements(&field(row[1]), relative(row[3])), row[4], &row),
        }
    }
}

#[test]
fn every_checked_count() {
    let table: Vec<_> = rows(include_str!("../data/counts.tsv")).collect();
    assert_eq!(table.len(), 56);
    for row in table {
        let scale = match row[3] {
            "relative" => Scale::Relative,
            "absolute" => Scale::Absolute,
            _ => Scale::Logarithmic,
        };
        assert_size(
            points(&field(row[0]), row[1].parse().unwrap(), Bound::parse(row[2], scale).unwrap()),
            row[4],
            &row,
        );
    }
}

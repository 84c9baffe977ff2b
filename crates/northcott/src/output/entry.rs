//! One coordinate of many results, with what is worked out once for all of them.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use dashu_ratio::RBig;

use super::layout::{Format, inert};
use crate::field::{Element, write_polynomial};

pub(crate) struct Entry {
    pub(super) element: Element,
    /// `max(1, ‖y‖_v)` at each place, to a relative error of `2^-51`. It is empty if no height is needed,
    /// and is shared with the entry of `-y`.
    pub(super) norms: Arc<[f64]>,
    pub(super) marks: Marks,
    coefficients: OnceLock<Vec<RBig>>,
    cells: OnceLock<[String; 2]>,
}

/// What the filters know of an element. A field has fewer than 128 maximal subfields and automorphisms.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    /// The maximal subfields that it lies in.
    pub(super) subfields: u128,
    /// The automorphisms that take it to an earlier element, and to a later one.
    pub(super) lowered_by: u128,
    pub(super) raised_by: u128,
}

impl Entry {
    pub(super) fn new(element: Element, norms: Arc<[f64]>, marks: Marks) -> Self {
        Self { element, norms, marks, coefficients: OnceLock::new(), cells: OnceLock::new() }
    }

    pub(super) fn coefficients(&self) -> &[RBig] {
        self.coefficients.get_or_init(|| self.element.coefficients())
    }

    /// Its text as a coordinate, and for JSON its list of coefficients. A run has one format.
    pub(super) fn cells(&self, format: Format) -> &[String; 2] {
        self.cells.get_or_init(|| cells(self.coefficients(), self.element.field().generator_name(), format))
    }
}

pub(super) fn cells(coefficients: &[RBig], generator: &str, format: Format) -> [String; 2] {
    let mut text = String::new();
    write_polynomial(&mut text, coefficients, generator);
    match format {
        Format::Csv => [inert(&text), String::new()],
        Format::Jsonl => {
            [text, format!("[\"{}\"]", coefficients.iter().map(RBig::to_string).collect::<Vec<_>>().join("\",\""))]
        }
        _ => [text, String::new()],
    }
}

/// The documented order on elements: by their coefficients, from the highest power of the generator down.
pub(super) fn compare_coefficients(x: &[RBig], y: &[RBig]) -> Ordering {
    x.iter().rev().cmp(y.iter().rev())
}

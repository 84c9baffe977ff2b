//! Builds [`Point`]s and [`Element`]s.

use std::marker::PhantomData;

use dashu_int::IBig;

use super::Output;
use crate::Result;
use crate::engine::{Batch, Denominator, Job, Selection, Signed, Table};
use crate::field::{Element, Fraction, NumberField, Point};
use crate::schedule::Chunk;

/// What a [`Search`](crate::Search) finds: a [`Point`] or an [`Element`]. No other type can implement it.
pub trait Found: sealed::FromCoordinates {}

impl Found for Point {}
impl Found for Element {}

mod sealed {
    use super::{Element, Point};

    pub trait FromCoordinates: Sized + Send + 'static {
        const IS_ELEMENT: bool;

        /// From the coordinates before the last 1, and the others.
        fn from_coordinates<'a>(leading: impl Iterator<Item = &'a Element>, tail: &'a [Element]) -> Option<Self>;
    }

    impl FromCoordinates for Point {
        const IS_ELEMENT: bool = false;

        fn from_coordinates<'a>(leading: impl Iterator<Item = &'a Element>, tail: &'a [Element]) -> Option<Self> {
            Some(Self::new(leading.chain(tail).cloned().collect()))
        }
    }

    impl FromCoordinates for Element {
        const IS_ELEMENT: bool = true;

        fn from_coordinates<'a>(mut leading: impl Iterator<Item = &'a Element>, _: &'a [Element]) -> Option<Self> {
            leading.next().cloned()
        }
    }
}

/// An object takes about this much memory, with its share of its coordinates.
const OBJECT_BYTES: usize = 256;

impl<T: Send> Chunk for Vec<T> {
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn bytes(&self) -> usize {
        self.len() * OBJECT_BYTES
    }
}

/// Gives each object to `accept`, on the thread that found it. That may keep it in the chunk.
pub(crate) struct Objects<T, F> {
    field: NumberField,
    /// `1, 0, …, 0`, with N zeros.
    tail: Vec<Element>,
    accept: F,
    found: PhantomData<fn(T)>,
}

impl<T: Found, F: Fn(T, &mut Vec<T>) + Sync> Objects<T, F> {
    pub(crate) fn new(Job { field, dimension, .. }: &Job, accept: F) -> Self {
        let tail = (0..=*dimension).map(|i| Element::new(field.clone(), field.integer(u8::from(i == 0)))).collect();
        Self { field: field.clone(), tail, accept, found: PhantomData }
    }

    fn give<'a>(&'a self, leading: impl Iterator<Item = &'a Element>, count: usize, chunk: &mut Vec<T>) {
        if let Some(object) = T::from_coordinates(leading, &self.tail[..self.tail.len() - count]) {
            (self.accept)(object, chunk);
        }
    }

    /// `y` and `-y`, from the coordinates of `d y` on the short basis.
    fn pair(&self, ideal: &Denominator, coordinates: impl Iterator<Item = f64>) -> [Element; 2] {
        let mut numerators: Vec<IBig> = coordinates.map(|x| IBig::from(x as i64)).collect();
        numerators.resize(self.field.degree(), IBig::ZERO);
        self.with_negative(Fraction::new(numerators, ideal.scale.into()))
    }

    fn with_negative(&self, value: Fraction) -> [Element; 2] {
        let negative = value.negated();
        [value, negative].map(|value| Element::new(self.field.clone(), value))
    }
}

impl<T: Found, F: Fn(T, &mut Vec<T>) + Sync> Output for Objects<T, F> {
    type Chunk = Vec<T>;
    /// Indexed by [`Signed`].
    type Rendered = Vec<Element>;
    type Scratch = ();
    const LISTS_POINTS: bool = true;

    fn scratch(&self) {}

    fn point(&self, leading: &[Fraction], chunk: &mut Vec<T>) -> Result<()> {
        let leading: Vec<Element> = leading.iter().map(|y| Element::new(self.field.clone(), y.clone())).collect();
        self.give(leading.iter(), leading.len(), chunk);
        Ok(())
    }

    fn elements(&self, ideal: &Denominator, batch: &Batch, _: &mut (), chunk: &mut Vec<T>) -> Result<()> {
        for index in 0..batch.length {
            for y in &self.pair(ideal, batch.coordinates.iter().map(|column| column.0[index])) {
                self.give([y].into_iter(), 1, chunk);
            }
        }
        Ok(())
    }

    fn render(&self, ideal: &Denominator, table: &Table, _: &mut ()) -> Result<Vec<Element>> {
        Ok((0..table.len()).flat_map(|id| self.pair(ideal, table.coordinates(id).iter().copied())).collect())
    }

    fn render_elements(&self, elements: &[Fraction]) -> Vec<Element> {
        [&self.field.integer(0)].into_iter().chain(elements).flat_map(|y| self.with_negative(y.clone())).collect()
    }

    fn tuples(
        &self,
        table: &Vec<Element>,
        prefix: &[Signed],
        last: &Selection,
        _: &mut (),
        chunk: &mut Vec<T>,
    ) -> Result<()> {
        let signed = last.ids().iter().flat_map(|id| [2 * id, 2 * id + 1]);
        for y in last.has_zero().then_some(0).into_iter().chain(signed) {
            self.give(prefix.iter().chain([&y]).map(|&signed| &table[signed as usize]), prefix.len() + 1, chunk);
        }
        Ok(())
    }

    fn entry_cost(&self, _: &Vec<Element>, dimension: usize) -> f64 {
        20.0 * (dimension + 2) as f64
    }

    fn entry_bytes(&self) -> usize {
        2 * (120 + size_of::<IBig>() * self.field.degree())
    }
}
